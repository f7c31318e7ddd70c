package dev.segno.test.conformance;

import java.util.List;

/** The arguments of a built-in procedure, of which the last may be omitted. */
public record Arguments(List<Object> values) {
  /** The argument at {@code index}, or {@code omitted}. */
  public Object or(int index, Object omitted) {
    return index < values.size() ? values.get(index) : omitted;
  }

  /** The argument at {@code index}, or {@code #f}. */
  public Object orFalse(int index) {
    return or(index, false);
  }
}

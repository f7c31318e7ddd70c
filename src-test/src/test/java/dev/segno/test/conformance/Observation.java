package dev.segno.test.conformance;

import java.util.List;

/** All that can be seen of a run: its outcome, and the printed arguments of {@code log!}. */
public record Observation(Outcome outcome, List<String> trace) {
  @Override
  public String toString() {
    return outcome + (trace.isEmpty() ? " (trace)" : " (trace " + String.join(" ", trace) + ")");
  }
}

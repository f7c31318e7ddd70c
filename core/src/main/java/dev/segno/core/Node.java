package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * A node of the IR. Nodes are immutable, and may be evaluated by many machines at once.
 *
 * <p>Whatever takes a step gives back a <em>result</em>: a {@code Node} to evaluate next, or else a
 * value for the innermost frame. That spares most values a wrapper. A value that may itself be a
 * node goes through {@link #result}.
 */
public abstract sealed class Node permits Pure, Bind, Sequence, Reducible, Primitive {
  Node() {}

  /** The result that returns {@code value}, whatever it is. */
  public static @Nullable Object result(@Nullable Object value) {
    return value instanceof Node ? new Pure(value) : value;
  }
}

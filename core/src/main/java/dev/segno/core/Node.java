package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * A node of the IR. Nodes are immutable, and may be evaluated by many machines at once.
 *
 * <p>Whatever takes a step gives back a <em>result</em>: a {@code Node} to evaluate next, or else a
 * value for the innermost frame. That spares most values a wrapper. A value that may itself be a
 * node goes through {@link #result}.
 */
public abstract sealed class Node extends Pending
    permits Pure, Bind, Sequence, Reducible, Primitive {
  Node() {}

  /** The result that returns {@code value}, whatever it is. */
  public static @Nullable Object result(@Nullable Object value) {
    return value instanceof Node ? new Pure(value) : value;
  }

  /** How a node counts when a cancellation or an overflow is due: see {@link DueInterruption}. */
  public enum Kind {
    /** It starts something: a wait, a Java call, an effect, a yield or a turn of a loop. */
    STEP,
    /** It begins to acquire something that will be released. */
    ACQUISITION,
    /** It begins a block that cannot be cancelled. */
    UNCANCELLABLE,
    /** It only passes values on, or sets up what later steps run under. */
    OTHER
  }

  public Kind kind() {
    return Kind.OTHER;
  }

  /**
   * What identifies the code that runs when this node is evaluated. If the same code starts again
   * before it has returned, that is a recursion, at which a cancellation may land. Null says that
   * it runs no code of the user's that could give more work.
   */
  public @Nullable Object code() {
    return getClass();
  }
}

package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * A {@link Reducible} step without its operand. A {@link Bind} holds the two apart, which spares
 * the commonest left sides a node of their own.
 */
public abstract class Operation {
  protected Operation() {}

  /** Takes the step, by the rules of {@link Reducible#reduce}. */
  public abstract @Nullable Object apply(Machine machine, @Nullable Object operand)
      throws Exception;

  /** The {@link Node#kind} of this operation on {@code operand}. */
  public Node.Kind kind(@Nullable Object operand) {
    return Node.Kind.OTHER;
  }

  /** The {@link Node#code} of this operation on {@code operand}. */
  public @Nullable Object code(@Nullable Object operand) {
    return getClass();
  }

  /** Names this operation in the text of a program. */
  public String describe() {
    return "operation";
  }
}

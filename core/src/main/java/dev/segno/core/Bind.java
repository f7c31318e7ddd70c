package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** Evaluates its left side and passes the value to a Java function: {@code let}. */
public abstract non-sealed class Bind extends Node {
  final @Nullable Operation operation;

  /** The operand of the operation; if there is none, the left side as a result. */
  final @Nullable Object source;

  protected Bind(@Nullable Operation operation, @Nullable Object source) {
    this.operation = operation;
    this.source = source;
  }

  /** Calls the function, when the value came without need of a frame. */
  protected abstract @Nullable Object apply(@Nullable Object value) throws Exception;

  /** A frame that holds the function alone, so that the source can be collected as it runs. */
  protected abstract BindFrame frame(Frame next);

  @Override
  public @Nullable Object code() {
    return null;
  }
}

package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** Evaluates a node and passes its value to a host function: {@code let}. */
public abstract non-sealed class Bind extends Node {
  final Node source;

  protected Bind(Node source) {
    this.source = source;
  }

  /** Calls the function, when the value came without need of a frame. */
  protected abstract @Nullable Object apply(@Nullable Object value) throws Exception;

  /** A frame that holds the function alone, so that the source can be collected as it runs. */
  protected abstract BindFrame frame(Frame next);
}

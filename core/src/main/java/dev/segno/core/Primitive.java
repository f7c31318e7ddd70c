package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** A step that may read and change the whole continuation. */
public abstract non-sealed class Primitive extends Node {
  protected Primitive() {}

  /** Takes the step and gives its result. What it throws is raised in the continuation it left. */
  public abstract @Nullable Object execute(Machine machine) throws Exception;

  /**
   * Gives the result if that takes no frame and no change to the continuation, and otherwise this
   * node. The frames of the woven methods that are running may be missing from the machine.
   */
  public @Nullable Object attempt(Machine machine) throws Exception {
    return this;
  }
}

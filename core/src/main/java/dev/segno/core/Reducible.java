package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * A step that neither reads nor changes frames, so that no frame has to be pushed around it unless
 * it gives another node. It may look at marks and segments.
 */
public abstract non-sealed class Reducible extends Node {
  protected Reducible() {}

  /** Takes the step and gives its result. What it throws is raised. */
  public abstract @Nullable Object reduce(Machine machine) throws Exception;
}

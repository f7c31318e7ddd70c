package dev.segno.internal;

import dev.segno.ControlException;

/** The error for an {@code await()} that was not rewritten at build time. */
public final class Unwoven {
  private Unwoven() {}

  public static ControlException error() {
    return new ControlException(
        "await() was called from code that was not woven. Add segno-maven-plugin to the build, or"
            + " use flatMap.");
  }
}

package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** A failure that has happened and is about to be raised. No interruption may come in between. */
public final class Thrown extends Primitive {
  private final Throwable failure;

  private final boolean byHost;

  public Thrown(Throwable failure) {
    this(failure, false);
  }

  Thrown(Throwable failure, boolean byHost) {
    this.failure = failure;
    this.byHost = byHost;
  }

  /** For a step that has caught what host code threw, in place of the run loop. */
  public static Thrown byHost(Throwable failure) {
    return new Thrown(failure, true);
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    return byHost ? machine.thrown(failure) : Raise.raise(machine, failure, false);
  }
}

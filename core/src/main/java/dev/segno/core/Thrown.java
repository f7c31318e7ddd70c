package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** A failure that has happened and is about to be raised. No interruption may come in between. */
public final class Thrown extends Primitive {
  private final Throwable failure;

  private final boolean byJava;

  public Thrown(Throwable failure) {
    this(failure, false);
  }

  Thrown(Throwable failure, boolean byJava) {
    this.failure = failure;
    this.byJava = byJava;
  }

  /** For a step that has caught what Java code threw, in place of the run loop. */
  public static Thrown byJava(Throwable failure) {
    return new Thrown(failure, true);
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    machine.setInJavaCleanup(false);
    return byJava ? machine.host.thrown(failure) : Raise.raise(machine, failure, false);
  }
}

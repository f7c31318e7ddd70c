package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** Lies around a cleanup that an exit is waiting for, and sends the exit on when it returns. */
final class Unwinding extends Delimiter {
  private final Exit exit;
  private final Segment stop;
  private final Segment origin;
  private final @Nullable Node ifAbandoned;

  private Unwinding(Exit exit, Segment stop, Segment origin, @Nullable Node ifAbandoned) {
    super(SHIELD | (exit.isFinal() ? SCOPE : 0) | (ifAbandoned != null ? SCOPE | CLEANUP : 0));
    this.exit = exit;
    this.stop = stop;
    this.origin = origin;
    this.ifAbandoned = ifAbandoned;
  }

  static void begin(Machine machine, Exit exit, Segment stop, boolean collectsFailure) {
    Segment origin = machine.segment;
    machine.enter(new Unwinding(exit, stop, origin, exit.onAbandoned(origin, stop)));
    if (collectsFailure) {
      Raise.install(
          machine,
          new ExceptionHandler(Throwable.class, true) {
            @Override
            protected @Nullable Object handle(Machine running, Throwable failure) {
              exit.cleanupFailed(failure);
              return null;
            }
          });
    }
  }

  /** Whether another exit, bound for {@code otherStop}, would revive what this one is ending. */
  boolean overrides(Machine machine, Segment otherStop) {
    return exit.isFinal() && machine.segment == origin && otherStop.depth > stop.depth;
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) throws Exception {
    // The cleanup may have been captured and resumed elsewhere, where the target is another.
    return machine.segment == origin ? exit.unwind(machine, stop) : exit.start(machine);
  }

  @Override
  public @Nullable Node onExit(Exit other) {
    return ifAbandoned;
  }
}

package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** Lies around a cleanup that an exit is waiting for, and sends the exit on when it returns. */
final class RunningCleanup extends Delimiter {
  private final Exit exit;
  private final Segment stop;
  private final Segment origin;
  private final Frame originFrames;
  private final @Nullable Node ifAbandoned;

  private RunningCleanup(Exit exit, Segment stop, Machine machine, @Nullable Node ifAbandoned) {
    super(SHIELD | (exit.isFinal() ? EXTENT : 0) | (ifAbandoned != null ? EXTENT | CLEANUP : 0));
    this.exit = exit;
    this.stop = stop;
    this.origin = machine.segment;
    this.originFrames = machine.frames;
    this.ifAbandoned = ifAbandoned;
  }

  static void begin(Machine machine, Exit exit, Segment stop, boolean collectsFailure) {
    machine.enter(new RunningCleanup(exit, stop, machine, exit.onAbandoned()));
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
    boolean stayed = machine.segment == origin && machine.frames == originFrames;
    return stayed ? exit.unwind(machine, stop) : exit.start(machine);
  }

  @Override
  public @Nullable Node onExit(Exit other) {
    return ifAbandoned;
  }
}

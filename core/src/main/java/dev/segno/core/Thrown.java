package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * A failure that has happened and is about to be raised. No interruption may come in between.
 *
 * <p>Raising takes some stack and heap, so it can fail too, and then that failure is raised. If the
 * attempts get no further through the continuation, there is no room for any handler or cleanup.
 * The failure then leaves the run loop, and the host ends the task.
 */
public final class Thrown extends Primitive {
  private static final int MAX_ATTEMPTS = 3;

  private final Throwable failure;
  private final boolean byJava;

  // Where the run loop caught it, and how many raises in a row have failed there.
  private final @Nullable MarkFrame marks;
  private final @Nullable Segment segment;
  private final int attempts;

  public Thrown(Throwable failure) {
    this(failure, false, null, 0);
  }

  private Thrown(Throwable failure, boolean byJava, @Nullable Machine catcher, int attempts) {
    this.failure = failure;
    this.byJava = byJava;
    this.marks = catcher == null ? null : catcher.marks;
    this.segment = catcher == null ? null : catcher.segment;
    this.attempts = attempts;
  }

  /** Links the classes that {@link #caught} needs. That takes memory, so it cannot wait. */
  static void prepareForFullHeap() {
    Thrown unused = byJava(new OutOfMemoryError());
    InstalledHandler.count(null);
  }

  /** For a step that has caught what Java code threw, in place of the run loop. */
  public static Thrown byJava(Throwable failure) {
    if (failure instanceof OutOfMemoryError) {
      HeapReserve.release();
    }
    return new Thrown(failure, true, null, 0);
  }

  /** For the run loop: gives the node that raises what a step threw, or else throws that. */
  static Thrown caught(Machine machine, Throwable failure) {
    Thrown earlier = machine.unraised;
    int attempts =
        earlier != null && earlier.marks == machine.marks && earlier.segment == machine.segment
            ? earlier.attempts + 1
            : 0;
    boolean hasLeftRoot = machine.segment == null || machine.segment.depth < machine.root.depth;
    if (attempts >= MAX_ATTEMPTS || hasLeftRoot) {
      throw failure instanceof Error error
          ? error
          : new InternalError("A failure could not be raised", failure);
    }
    if (failure instanceof OutOfMemoryError) {
      HeapReserve.release();
      dropFramesInsideHandler(machine);
    }
    machine.unraised = new Thrown(failure, true, machine, attempts);
    return machine.unraised;
  }

  /** No value will return to these frames, and they hold no cleanup. This allocates nothing. */
  private static void dropFramesInsideHandler(Machine machine) {
    MarkFrame kept = machine.marks;
    while (kept != null && !kept.has(InstalledHandler.KEY)) {
      kept = kept.outer;
    }
    machine.marks = kept;
    machine.frames = kept == null ? Frame.END : kept;
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    machine.setInJavaCleanup(false);
    Object next = byJava ? machine.host.thrown(failure) : Raise.raise(machine, failure, false);
    machine.unraised = null;
    return next;
  }
}

package dev.segno.internal.task;

import dev.segno.core.Exit;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.internal.trace.Trace;
import org.jspecify.annotations.Nullable;

/** Ends a task with a failure that no handler takes, and attaches its logical trace. */
final class UncaughtExit extends Exit {
  private final Throwable failure;
  private final Trace earlier;
  private final Frame top;
  private final Segment innermost;
  private final Segment root;

  UncaughtExit(Task task, Throwable failure) {
    this.failure = failure;
    this.earlier = Traces.of(task, failure);
    // The frames may be what fills the heap, so they must not be kept while the cleanups run.
    boolean traced = !(failure instanceof OutOfMemoryError);
    this.top = traced ? task.machine.frames() : Frame.END;
    this.innermost = traced ? task.machine.segment() : task.machine.root;
    this.root = task.machine.root;
  }

  @Override
  public Throwable failure() {
    return failure;
  }

  @Override
  public @Nullable Object start(Machine machine) throws Exception {
    return unwind(machine, machine.root);
  }

  @Override
  protected @Nullable Object arrive(Machine machine) {
    Trace whole = earlier.copy();
    whole.add(top, innermost, Frame.END, root);
    whole.attach();
    Task task = Task.of(machine);
    task.trace = whole;
    return task.finish(null, failure);
  }
}

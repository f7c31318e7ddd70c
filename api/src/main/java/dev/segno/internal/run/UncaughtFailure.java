package dev.segno.internal.run;

import dev.segno.core.Exit;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.internal.marks.Trace;
import org.jspecify.annotations.Nullable;

/** Ends a task with a failure that no handler takes, and attaches its logical trace. */
final class UncaughtFailure extends Exit {
  private final Throwable failure;
  private final Trace earlier;
  private final Frame top;
  private final Segment innermost;
  private final Segment root;

  UncaughtFailure(Task task, Throwable failure) {
    this.failure = failure;
    this.earlier = Traces.of(task, failure);
    this.top = task.frames();
    this.innermost = task.segment();
    this.root = task.root;
  }

  @Override
  public Throwable failure() {
    return failure;
  }

  @Override
  public @Nullable Object start(Machine machine) throws Exception {
    return unwind(machine, ((Task) machine).root);
  }

  @Override
  protected @Nullable Object arrive(Machine machine) {
    Trace whole = earlier.copy();
    whole.add(top, innermost, Frame.END, root);
    whole.attach();
    Task task = (Task) machine;
    task.trace = whole;
    return task.finish(null, failure);
  }
}

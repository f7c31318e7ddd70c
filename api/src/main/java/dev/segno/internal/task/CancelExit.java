package dev.segno.internal.task;

import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.core.Thrown;
import dev.segno.internal.control.FinalExit;
import dev.segno.internal.marks.RaiseMarks;
import dev.segno.internal.trace.LogicalTrace;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Unwinds a cancelled task to its root, or the body of a timeout or a scope to its start. */
public final class CancelExit extends FinalExit {
  private final Delimiter target;
  private boolean hasStarted;

  /** Made at the start, when the frames that ran out of time can still be seen. */
  private @Nullable Throwable raised;

  CancelExit(Delimiter target) {
    this.target = target;
  }

  /** What went wrong in cleanups while {@code cancelled} was on its way out. */
  public static List<Throwable> cleanupFailuresOf(Throwable cancelled) {
    return LogicalTrace.suppressedFailures(cancelled);
  }

  /** Whether {@code failure} is the outcome of a task that was cancelled. */
  public static boolean isOutcome(@Nullable Throwable failure) {
    return failure instanceof Cancelled;
  }

  /** Whether {@code failure} says more than that a task was cancelled. */
  public static boolean isWorthReporting(@Nullable Throwable failure) {
    return failure != null
        && !(failure instanceof Cancelled && cleanupFailuresOf(failure).isEmpty());
  }

  /** Whether this cancels a whole task, and not only the body of a timeout or a scope. */
  public boolean endsTask() {
    return !(target instanceof CancelScope);
  }

  @Override
  public @Nullable Object start(Machine machine) throws Exception {
    if (!hasStarted) {
      hasStarted = true;
      Segment stop = machine.segment();
      while (stop.delimiter != target) {
        stop = stop.outer;
      }
      Cancellations.childrenOfScopes(machine.segment(), stop).forEach(Task::requestCancel);
      if (target instanceof CancelScope scope) {
        raised = scope.exception(Task.of(machine));
        RaiseMarks.record(raised, machine);
        Traces.extend(
            Task.of(machine), raised, machine.frames(), machine.segment(), Frame.END, stop);
      }
    }
    return unwindTo(machine, target);
  }

  @Override
  protected @Nullable Object arrive(Machine machine) {

    if (raised == null) {
      return Task.of(machine).finish(null, report(new Cancelled()));
    }
    machine.leave();
    return new Thrown(report(raised));
  }

  /** The outcome of a cancelled task. Its JVM stack would show only the scheduler. */
  private static final class Cancelled extends CancellationException {
    private static final long serialVersionUID = 1;

    Cancelled() {
      super("The program or fiber was cancelled");
    }

    @Override
    public synchronized Throwable fillInStackTrace() {
      return this;
    }
  }
}

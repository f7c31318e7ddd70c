package dev.segno.internal.task;

import dev.segno.core.Step;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Waits for a task to end: for its outcome, or after cancelling it. */
public final class JoinExpr<T extends @Nullable Object> extends WaitExpr<T> {
  private final Task target;
  private final boolean cancels;

  public JoinExpr(Task target, boolean cancels) {
    this.target = target;
    this.cancels = cancels;
  }

  @Override
  protected @Nullable Object begin(Task task) throws Exception {
    if (target.isDone()) {
      return outcome(task);
    }
    if (cancels) {
      target.requestCancel();
      if (target == task) {
        return Step.EMPTY;
      }
    }
    Joiner joiner = new Joiner(task);
    if (!target.joiners().add(joiner)) {
      return outcome(task);
    }
    Object result = task.await(joiner);
    Deadlocks.afterWaitingFor(task, target);
    return result;
  }

  @Override
  protected @Nullable Object withoutWaiting(Task task) {
    return target.isDone() ? outcome(task) : this;
  }

  private @Nullable Object outcome(Task receiver) {
    return cancels ? null : target.outcomeFor(receiver);
  }

  private final class Joiner extends Waiter implements Deadlocks.Dependency {
    Joiner(Task task) {
      super(task);
    }

    @Override
    public Iterator<Task> blockers() {
      return List.of(target).iterator();
    }

    @Override
    public Deadlocks.Kind kind() {
      if (task.scheduler.isShuttingDown(task)) {
        return Deadlocks.Kind.END_OF_PROGRAM;
      }
      return cancels ? Deadlocks.Kind.CANCELLATION : Deadlocks.Kind.ORDINARY;
    }

    @Override
    public String describe() {
      return "the end of " + target;
    }

    @Override
    protected void withdraw() {
      target.joiners().remove(this);
    }

    @Override
    protected @Nullable Object onWake(@Nullable Object deadlock) {
      if (deadlock == null) {
        return outcome(task);
      }
      withdraw();
      return deadlock;
    }
  }
}

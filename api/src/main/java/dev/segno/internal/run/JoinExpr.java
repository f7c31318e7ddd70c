package dev.segno.internal.run;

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
        return task.unlessCancelled(null);
      }
    }
    Joiner joiner = new Joiner(task);
    return target.addJoiner(joiner) ? task.await(joiner) : outcome(task);
  }

  private @Nullable Object outcome(Task receiver) {
    return cancels ? null : target.outcomeFor(receiver);
  }

  private final class Joiner extends Waiter {
    Joiner(Task task) {
      super(task);
    }

    @Override
    public String describe() {
      return "the end of " + target;
    }

    @Override
    protected void withdraw() {
      target.removeJoiner(this);
    }

    @Override
    protected @Nullable Object onWake(@Nullable Object woken) {
      return outcome(task);
    }
  }
}

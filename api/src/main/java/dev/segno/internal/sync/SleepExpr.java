package dev.segno.internal.sync;

import dev.segno.core.Node;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.support.Timers;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import dev.segno.internal.task.Waiter;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** {@code Fiber.sleep}, and with no duration, {@code Fiber.pause}. */
public final class SleepExpr extends WaitExpr<@Nullable Void> {
  /** A task that is cancelled while it waits for its turn takes no further step. */
  private static final Node GO_ON =
      PrimitiveExpr.of(machine -> Task.of(machine).unlessCancelled(null));

  private final Duration duration;

  public SleepExpr(Duration duration) {
    this.duration = Objects.requireNonNull(duration, "duration");
  }

  @Override
  protected @Nullable Object begin(Task task) {
    long nanos = Timers.nanos(duration);
    if (nanos == 0) {
      return task.scheduler == null ? null : task.stop(Task.Stop.PREEMPTED, GO_ON);
    }
    Sleeper sleeper = new Sleeper(task);
    sleeper.timer = Timers.after(nanos, sleeper);
    return task.await(sleeper);
  }

  private final class Sleeper extends Waiter implements Runnable {
    @Nullable Future<?> timer;

    Sleeper(Task task) {
      super(task);
    }

    @Override
    public void run() {
      wake(GO_ON);
    }

    @Override
    public String describe() {
      return "a sleep of " + duration;
    }

    @Override
    protected void withdraw() {
      timer.cancel(false);
    }
  }
}

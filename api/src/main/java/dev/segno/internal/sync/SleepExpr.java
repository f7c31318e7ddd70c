package dev.segno.internal.sync;

import dev.segno.core.Step;
import dev.segno.internal.support.Clock;
import dev.segno.internal.support.Text;
import dev.segno.internal.support.Timers;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import dev.segno.internal.task.Waiter;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code Fiber.sleep}, and with no duration, {@code Fiber.pause}. */
public final class SleepExpr extends WaitExpr<@Nullable Void> {

  private final Duration duration;

  public SleepExpr(Duration duration) {
    this.duration = Objects.requireNonNull(duration, "duration");
  }

  @Override
  protected @Nullable Object begin(Task task) {
    // The end of a sleep is a step, since it has no value that a cancellation could lose.
    long nanos = Timers.nanos(duration);
    if (nanos == 0) {
      return task.scheduler == null ? null : task.stop(Task.Stop.PREEMPTED, Step.EMPTY);
    }
    Sleeper sleeper = new Sleeper(task);
    sleeper.timer = task.clock().after(nanos, sleeper);
    return task.await(sleeper);
  }

  private final class Sleeper extends Waiter implements Runnable {
    Clock.@Nullable Timer timer;

    Sleeper(Task task) {
      super(task);
    }

    @Override
    public void run() {
      wake(Step.EMPTY);
    }

    @Override
    public String describe() {
      return "a sleep of " + Text.duration(duration);
    }

    @Override
    protected void withdraw() {
      timer.cancel();
    }
  }

  @Override
  public String toString() {
    return "Expr[sleep " + Text.duration(duration) + "]";
  }
}

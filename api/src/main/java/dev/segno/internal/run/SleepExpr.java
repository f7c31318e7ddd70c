package dev.segno.internal.run;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** {@code Fiber.sleep}, and with no duration, {@code Fiber.pause}. */
public final class SleepExpr extends WaitExpr<@Nullable Void> {
  private final Duration duration;

  public SleepExpr(Duration duration) {
    this.duration = Objects.requireNonNull(duration, "duration");
  }

  @Override
  protected @Nullable Object begin(Task task) {
    long nanos = Timers.nanos(duration);
    if (nanos == 0) {
      return task.scheduler == null ? null : task.stop(Task.Stop.PREEMPTED, null);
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
      wake(null);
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

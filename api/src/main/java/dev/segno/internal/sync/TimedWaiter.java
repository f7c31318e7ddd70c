package dev.segno.internal.sync;

import dev.segno.internal.support.Clock;
import dev.segno.internal.support.Timers;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.Waiter;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A wait in a queue, which ends with {@code false} if it has a time limit and that passes. */
abstract class TimedWaiter extends Waiter {
  private final @Nullable Duration limit;
  private Clock.@Nullable Timer timer;

  TimedWaiter(Task task, @Nullable Duration limit) {
    super(task);
    this.limit = limit;
  }

  abstract void leaveQueue();

  final boolean hasLimit() {
    return limit != null;
  }

  /** Starts the clock, and gives the result that waits. */
  final @Nullable Object await() {
    if (limit != null) {
      timer = task.clock().after(Timers.nanos(limit), () -> wake(false));
    }
    return task.await(this);
  }

  @Override
  protected final void withdraw() {
    if (timer != null) {
      timer.cancel();
    }
    leaveQueue();
  }

  @Override
  protected final @Nullable Object onWake(@Nullable Object woken) {
    withdraw(); // Neither the clock nor a deadlock takes it off the queue.
    return woken;
  }
}

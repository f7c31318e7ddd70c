package dev.segno.internal.support;

import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** One daemon thread, alive while a sleep or timeout is pending. It never runs a user's code. */
public final class Timers {
  private Timers() {}

  private static final class TimerThread extends Thread {
    TimerThread(ThreadGroup group, Runnable work) {
      super(group, work, "segno-timer", 0, false);
    }
  }

  private static final class Shared {
    static final ScheduledThreadPoolExecutor EXECUTOR =
        new ScheduledThreadPoolExecutor(
            1, work -> OwnThreads.make(group -> new TimerThread(group, work)));

    static {
      EXECUTOR.setRemoveOnCancelPolicy(true);
      EXECUTOR.setKeepAliveTime(OwnThreads.IDLE_MILLIS, TimeUnit.MILLISECONDS);
      EXECUTOR.allowCoreThreadTimeOut(true);
    }
  }

  /** {@code duration} in nanoseconds, at least 0 and at most the largest long. */
  public static long nanos(Duration duration) {
    return Math.max(0, TimeUnit.NANOSECONDS.convert(duration));
  }

  /** Runs {@code action}, which must be brief, after a delay. */
  public static Future<?> after(long nanos, Runnable action) {
    return Shared.EXECUTOR.schedule(action, nanos, TimeUnit.NANOSECONDS);
  }

  /** Whether this is the timer thread, which must call no executor: that might block it. */
  public static boolean isCurrentThread() {
    return Thread.currentThread() instanceof TimerThread;
  }
}

package dev.segno.internal.support;

import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** One daemon thread, alive while a sleep or timeout is pending. It never runs a user's program. */
public final class Timers {
  private Timers() {}

  private static final class TimerThread extends Thread {
    TimerThread(Runnable work) {
      super(null, work, "segno-timer", 0, false);
      setDaemon(true);
    }
  }

  private static final class Clock {
    static final ScheduledThreadPoolExecutor EXECUTOR =
        new ScheduledThreadPoolExecutor(1, TimerThread::new);

    static {
      EXECUTOR.setRemoveOnCancelPolicy(true);
      EXECUTOR.setKeepAliveTime(5, TimeUnit.SECONDS);
      EXECUTOR.allowCoreThreadTimeOut(true);
    }
  }

  /** {@code duration} in nanoseconds, at least 0 and at most the largest long. */
  public static long nanos(Duration duration) {
    return Math.max(0, TimeUnit.NANOSECONDS.convert(duration));
  }

  /** Runs {@code action}, which must be brief, after a delay. */
  public static Future<?> after(long nanos, Runnable action) {
    return Clock.EXECUTOR.schedule(action, nanos, TimeUnit.NANOSECONDS);
  }

  /**
   * If this is the timer thread, on which a direct executor has put {@code work}, moves the work to
   * a thread of its own, so that other timers still fire.
   */
  public static boolean handOff(Runnable work) {
    if (!(Thread.currentThread() instanceof TimerThread)) {
      return false;
    }
    Thread thread = new Thread(null, work, "segno-direct", 0, false);
    thread.setDaemon(true);
    thread.start();
    return true;
  }
}

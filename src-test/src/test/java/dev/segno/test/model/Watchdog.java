package dev.segno.test.model;

import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Reports the progress of a long run once a minute. If there has been none, it interrupts the
 * thread, which cancels a run, and so turns an endless loop into a failure.
 */
final class Watchdog implements AutoCloseable {
  private static final long PERIOD_MILLIS = 60_000;

  private final Timer timer = new Timer("watchdog", true);
  private final AtomicLong started = new AtomicLong();

  Watchdog() {
    Thread watched = Thread.currentThread();
    TimerTask check =
        new TimerTask() {
          private long seen;

          @Override
          public void run() {
            long now = started.get();
            System.out.println(now + " programs so far");
            if (now == seen) {
              watched.interrupt();
            }
            seen = now;
          }
        };
    timer.schedule(check, PERIOD_MILLIS, PERIOD_MILLIS);
  }

  void programStarts() {
    started.incrementAndGet();
  }

  @Override
  public void close() {
    timer.cancel();
  }
}

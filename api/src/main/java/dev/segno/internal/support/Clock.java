package dev.segno.internal.support;

import java.util.concurrent.Future;

/** The time that sleeps and time limits go by. */
public interface Clock {
  /** The time of the JVM. */
  Clock REAL =
      new Clock() {
        @Override
        public long nanoTime() {
          return System.nanoTime();
        }

        @Override
        public Timer after(long nanos, Runnable action) {
          Future<?> pending = Timers.after(nanos, action);
          return () -> pending.cancel(false);
        }
      };

  /** An action that is set to run later. */
  interface Timer {
    void cancel();
  }

  long nanoTime();

  /** Runs {@code action}, which must be brief, after a delay. */
  Timer after(long nanos, Runnable action);
}

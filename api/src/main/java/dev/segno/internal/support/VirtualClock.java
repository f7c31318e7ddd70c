package dev.segno.internal.support;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * A clock that stands still until an event loop has nothing to run, and then jumps to its next
 * timer.
 *
 * <p>A fiber may be waiting for work on another thread, which takes real time. If the clock jumped
 * at once, every timeout around such work would fire. If it never did, a test of a call that hangs
 * would hang too. So for its first second such a wait holds the jumps to the speed of real time.
 */
public final class VirtualClock implements Clock {
  /** What {@link #advance} gives when no timer is pending. */
  public static final long NO_TIMER = -1;

  private static final long HOLD_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** A wait for another thread, which began at the real time {@code start}. */
  private record Hold(long start, BooleanSupplier isOver) {
    boolean hasEnded(long realNow) {
      return realNow - start >= HOLD_NANOS || isOver.getAsBoolean();
    }
  }

  private final TreeSet<Alarm> timers =
      new TreeSet<>(Comparator.comparingLong(Alarm::due).thenComparingLong(Alarm::number));
  private final Deque<Hold> holds = new ArrayDeque<>();
  private long now;
  private long timersMade;

  /** The real time of the latest jump or the start of the latest hold. */
  private long latestEvent;

  private record Alarm(long due, long number, Runnable action) {}

  @Override
  public synchronized long nanoTime() {
    return now;
  }

  @Override
  public synchronized Timer after(long nanos, Runnable action) {
    Alarm alarm = new Alarm(now + Math.min(nanos, Long.MAX_VALUE - now), timersMade++, action);
    timers.add(alarm);
    return () -> cancel(alarm);
  }

  private synchronized void cancel(Alarm alarm) {
    timers.remove(alarm);
  }

  /** Says that a fiber has begun to wait for another thread, until {@code isOver} holds. */
  public synchronized void hold(BooleanSupplier isOver) {
    latestEvent = System.nanoTime();
    while (!holds.isEmpty() && holds.peekFirst().hasEnded(latestEvent)) {
      holds.removeFirst();
    }
    holds.addLast(new Hold(latestEvent, isOver));
  }

  /**
   * Jumps to the next timer, and fires all that are then due, in the order in which they were set.
   *
   * @return 0 after a jump, {@link #NO_TIMER}, or the real nanoseconds to wait before asking again
   */
  public long advance() {
    List<Alarm> due = new ArrayList<>();
    synchronized (this) {
      if (timers.isEmpty()) {
        return NO_TIMER;
      }
      long realNow = System.nanoTime();
      long held = nanosHeld(realNow, timers.first().due - now);
      if (held > 0) {
        return held;
      }
      latestEvent = realNow;
      now = timers.first().due;
      while (!timers.isEmpty() && timers.first().due == now) {
        due.add(timers.pollFirst());
      }
    }
    due.forEach(timer -> timer.action.run());
    return 0;
  }

  private long nanosHeld(long realNow, long jump) {
    while (!holds.isEmpty() && holds.peekLast().hasEnded(realNow)) {
      holds.removeLast();
    }
    return holds.isEmpty()
        ? 0
        : Math.min(jump - (realNow - latestEvent), HOLD_NANOS - (realNow - holds.peekLast().start));
  }
}

package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.sync.ConditionState;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A condition variable: fibers wait here, with a mutex unlocked, until another one signals. The
 * state may have changed again by the time that a fiber has the mutex back, so wait in a loop.
 */
public final class Condition {
  private final ConditionState signals;

  private Condition(String name) {
    signals = new ConditionState(name);
  }

  /** A new condition. The name is for messages. */
  public static Condition named(String name) {
    return new Condition(name);
  }

  /**
   * Unlocks {@code mutex}, which the current fiber must hold, and waits for a signal. It locks the
   * mutex again before it goes on, also when it is cancelled, so cleanups run with the mutex held.
   */
  @CheckReturnValue
  public Expr<@Nullable Void> waitWith(Mutex mutex) {
    return signals.waitWith(mutex.lock, null);
  }

  /** As {@link #waitWith(Mutex)}, but gives false if no signal came within {@code limit}. */
  @CheckReturnValue
  public Expr<Boolean> waitWith(Mutex mutex, Duration limit) {
    return signals.waitWith(mutex.lock, Objects.requireNonNull(limit, "limit"));
  }

  /**
   * Wakes the fiber that has waited longest, if any. Should that one be cancelled before it has the
   * mutex back, the signal passes to the next.
   */
  @CheckReturnValue
  public Expr<@Nullable Void> signal() {
    return Expr.exec(signals::signal);
  }

  /** Wakes all the fibers that are waiting. */
  @CheckReturnValue
  public Expr<@Nullable Void> broadcast() {
    return Expr.exec(signals::broadcast);
  }

  @Override
  public String toString() {
    return signals.toString();
  }
}

package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.sync.ConditionState;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A place where fibers wait, with a {@link Mutex} unlocked, until another fiber signals a change.
 *
 * <pre>{@code
 * Mutex mutex = Mutex.named("oven");
 * Condition heated = Condition.named("heated");
 * boolean[] isHot = {false};
 * Expr<Void> heat = mutex.withLock(Expr.exec(() -> isHot[0] = true).then(heated.signal()));
 * Expr<String> bake = mutex.withLock(Expr.defer(() -> {
 *   while (!isHot[0]) {
 *     heated.waitWith(mutex).await();
 *   }
 *   return Expr.of("scones");
 * }));
 * Fiber.fork(heat).then(bake).run(); // => scones
 * }</pre>
 *
 * <p>The state may have changed again by the time that a fiber has the mutex back, so wait in a
 * loop.
 */
public final class Condition {
  private final ConditionState signals;

  private Condition(String name) {
    signals = new ConditionState(name);
  }

  /**
   * Makes a condition.
   *
   * @param name the name that messages show
   * @return the new condition
   */
  public static Condition named(String name) {
    return new Condition(name);
  }

  /**
   * Unlocks {@code mutex}, and waits for a signal. The fiber locks the mutex again before it goes
   * on, also when it is cancelled, so its cleanups run with the mutex held.
   *
   * @param mutex a mutex that the current fiber holds
   * @return a program that gives null after a signal, or raises {@link dev.segno.ControlException}
   *     if the fiber does not hold {@code mutex}
   */
  @CheckReturnValue
  public Expr<@Nullable Void> waitWith(Mutex mutex) {
    return signals.waitWith(mutex.lock, null);
  }

  /**
   * Unlocks {@code mutex}, and waits for a signal for a limited time. The fiber locks the mutex
   * again before it goes on, also when it is cancelled, so its cleanups run with the mutex held.
   *
   * @param mutex a mutex that the current fiber holds
   * @param limit how long to wait for the signal
   * @return a program that gives whether a signal came in time, or raises {@link
   *     dev.segno.ControlException} if the fiber does not hold {@code mutex}
   */
  @CheckReturnValue
  public Expr<Boolean> waitWith(Mutex mutex, Duration limit) {
    return signals.waitWith(mutex.lock, Objects.requireNonNull(limit, "limit"));
  }

  /**
   * Wakes the fiber that has waited longest, if there is one. If that fiber is cancelled before it
   * has the mutex back, the signal passes to the next.
   *
   * @return a program that gives the signal
   */
  @CheckReturnValue
  public Expr<@Nullable Void> signal() {
    return Expr.exec(signals::signal);
  }

  /**
   * Wakes all the fibers that are waiting.
   *
   * @return a program that gives the signal
   */
  @CheckReturnValue
  public Expr<@Nullable Void> broadcast() {
    return Expr.exec(signals::broadcast);
  }

  @Override
  public String toString() {
    return signals.toString();
  }
}

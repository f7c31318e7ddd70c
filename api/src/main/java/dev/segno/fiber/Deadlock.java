package dev.segno.fiber;

import dev.segno.ControlException;

/**
 * Raised when fibers wait for each other in a cycle of joins and mutexes, with no time limit. Segno
 * raises it at one of those waits, so that the other fibers can go on. The message lists the cycle.
 *
 * <pre>{@code
 * Mutex mutex = Mutex.named("accounts");
 * mutex.withLock(mutex.withLock(Expr.of("locked twice")))
 *     .catching(Deadlock.class, cycle -> Expr.of("deadlock"))
 *     .run(); // => deadlock
 * }</pre>
 */
public final class Deadlock extends ControlException {
  private static final long serialVersionUID = 1;

  /**
   * Makes the exception.
   *
   * @param message says what went wrong, and what to do about it
   */
  public Deadlock(String message) {
    super(message);
  }
}

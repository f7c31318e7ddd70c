package dev.segno.fiber;

import dev.segno.ControlException;

/**
 * Raised when a fiber locks a {@link Mutex} whose last owner ended without unlocking it. What the
 * mutex guards may be half changed. Only the next fiber to lock the mutex is told. {@link
 * Mutex#withLock} avoids the problem, since it unlocks on every way out.
 *
 * <pre>{@code
 * Mutex mutex = Mutex.named("accounts");
 * Fiber.fork(mutex.lock()).flatMap(Fiber::join)
 *     .then(mutex.lock().thenReturn("locked"))
 *     .catching(AbandonedMutex.class, e -> Expr.of("abandoned"))
 *     .run(); // => abandoned
 * }</pre>
 */
public final class AbandonedMutex extends ControlException {
  private static final long serialVersionUID = 1;

  /**
   * Makes the exception.
   *
   * @param message says what went wrong, and what to do about it
   */
  public AbandonedMutex(String message) {
    super(message);
  }
}

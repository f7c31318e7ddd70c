package dev.segno;

/**
 * Raised when a handler of {@link Exceptions#withHandler} returns a value to a raise that cannot
 * take one. The cause is the exception that the handler was given.
 *
 * <pre>{@code
 * Expr<String> failing = Expr.raise(new IOException("disk full"));
 * Exceptions.withHandler(IOException.class, e -> Expr.of("ignored"), failing)
 *     .catching(HandlerReturned.class, e -> Expr.of(e.getCause().getMessage()))
 *     .run(); // => disk full
 * }</pre>
 *
 * <p>Only {@link Exceptions#raiseContinuable} takes a handler's value. To recover from any other
 * raise, use {@link Expr#catching}.
 */
public final class HandlerReturned extends ControlException {
  private static final long serialVersionUID = 1;

  /**
   * Makes the exception.
   *
   * @param message says what went wrong, and what to do about it
   * @param condition the exception that the handler was given, which becomes the cause
   */
  public HandlerReturned(String message, Throwable condition) {
    super(message, condition);
  }
}

package dev.segno;

/**
 * Reports a misuse of Segno. The message names the cause and the fix. Subclasses stand for the
 * misuses that a program may want to tell apart.
 *
 * <pre>{@code
 * Expr.of(1).<String>flatMap(n -> null)
 *     .catching(ControlException.class, misuse -> Expr.of("refused"))
 *     .run(); // => refused
 * }</pre>
 */
public class ControlException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /**
   * Makes an exception with no cause.
   *
   * @param message says what went wrong, and what to do about it
   */
  public ControlException(String message) {
    super(message);
  }

  /**
   * Makes an exception with a cause.
   *
   * @param message says what went wrong, and what to do about it
   * @param cause the exception that led to this one
   */
  public ControlException(String message, Throwable cause) {
    super(message, cause);
  }
}

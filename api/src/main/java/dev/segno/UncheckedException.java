package dev.segno;

import java.util.Objects;

/**
 * Carries a checked exception out of a method that declares none, such as {@link Expr#run}.
 *
 * <pre>{@code
 * try {
 *   Expr.raise(new IOException("disk full")).run();
 * } catch (UncheckedException wrapper) {
 *   wrapper.getCause().getMessage(); // => disk full
 * }
 * }</pre>
 *
 * <p>If this wrapper is thrown into an enclosing program, that program raises the cause, so {@link
 * Expr#catching} finds the checked exception by its own class. {@link Expr#runChecked} throws the
 * checked exception with no wrapper.
 */
public final class UncheckedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /**
   * Wraps an exception.
   *
   * @param cause the exception to carry
   * @throws NullPointerException if {@code cause} is null
   */
  public UncheckedException(Throwable cause) {
    super(Objects.requireNonNull(cause, "cause"));
  }
}

package dev.segno;

import java.util.Objects;

/**
 * Carries a checked exception out of a method that declares none, such as {@link Expr#run}. If it
 * reaches an enclosing program, that raises the cause.
 */
public final class UncheckedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Wraps {@code cause}. */
  public UncheckedException(Throwable cause) {
    super(Objects.requireNonNull(cause, "cause"));
  }
}

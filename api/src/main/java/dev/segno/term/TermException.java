package dev.segno.term;

import dev.segno.ControlException;

/**
 * Reports a mistake in a {@link Term}, such as an unbound variable or a call with the wrong number
 * of arguments. The message names the faulty form, the procedure around it, and the nearest
 * position given by {@link Term#at}.
 *
 * <pre>{@code
 * Term.constant(1).apply().at("rules:7").compile()
 *     .catching(TermException.class, e -> Expr.of(e.getMessage().contains("rules:7")))
 *     .run(); // => true
 * }</pre>
 */
public final class TermException extends ControlException {
  private static final long serialVersionUID = 1L;

  /**
   * Makes the exception.
   *
   * @param message says what is wrong with the term, and what to do about it
   */
  public TermException(String message) {
    super(message);
  }
}

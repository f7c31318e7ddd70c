package dev.segno.term;

import dev.segno.ControlException;

/**
 * A mistake in a term. The message names the form, the procedure around it, and the nearest
 * position given by {@link Term#at}.
 */
public final class TermException extends ControlException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with this message. */
  public TermException(String message) {
    super(message);
  }
}

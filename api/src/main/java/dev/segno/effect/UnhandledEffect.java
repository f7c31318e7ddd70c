package dev.segno.effect;

import dev.segno.ControlException;

/** An effect was performed, or a state was used, with no handler in reach. */
public final class UnhandledEffect extends ControlException {
  private static final long serialVersionUID = 1;

  /** Makes one with a message. */
  public UnhandledEffect(String message) {
    super(message);
  }
}

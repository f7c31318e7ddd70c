package dev.segno.fiber;

import dev.segno.ControlException;

/**
 * The fiber that held a mutex ended without unlocking it, so what the mutex guards may be half
 * changed. Only the next fiber to lock it is told.
 */
public final class AbandonedMutex extends ControlException {
  private static final long serialVersionUID = 1;

  /** Makes one with a message. */
  public AbandonedMutex(String message) {
    super(message);
  }
}

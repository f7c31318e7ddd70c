package dev.segno.fiber;

import dev.segno.ControlException;

/**
 * The fiber that held a mutex ended without unlocking it, so what the mutex guards may be half
 * changed. Only the next fiber to lock it is told.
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

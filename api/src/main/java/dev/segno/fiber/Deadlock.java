package dev.segno.fiber;

import dev.segno.ControlException;

/**
 * Fibers wait for each other in a cycle of joins and mutexes, with no time limit. It is raised at
 * one of those waits, so that the others can go on.
 */
public final class Deadlock extends ControlException {
  private static final long serialVersionUID = 1;

  /**
   * Makes the exception.
   *
   * @param message says what went wrong, and what to do about it
   */
  public Deadlock(String message) {
    super(message);
  }
}

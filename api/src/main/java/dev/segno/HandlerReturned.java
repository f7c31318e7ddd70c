package dev.segno;

/** An exception handler returned to a raise that cannot continue. The cause is what was raised. */
public final class HandlerReturned extends ControlException {
  private static final long serialVersionUID = 1;

  /** Makes one for the condition that was raised. */
  public HandlerReturned(String message, Throwable condition) {
    super(message, condition);
  }
}

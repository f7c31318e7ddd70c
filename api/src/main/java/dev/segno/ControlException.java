package dev.segno;

/** A misuse of Segno. The message names the cause and the fix. */
public class ControlException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Makes one with a message. */
  public ControlException(String message) {
    super(message);
  }

  /** Makes one with a message and a cause. */
  public ControlException(String message, Throwable cause) {
    super(message, cause);
  }
}

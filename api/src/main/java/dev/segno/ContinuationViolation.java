package dev.segno;

/** A prompt is missing, or a continuation would cross a barrier or enter a released resource. */
public final class ContinuationViolation extends ControlException {
  private static final long serialVersionUID = 1;

  /** Makes one with a message. */
  public ContinuationViolation(String message) {
    super(message);
  }
}

package dev.segno;

/** A program is deeper than {@link Control#maxDepth}, or too many runs are nested in Java code. */
public final class ContinuationOverflow extends ControlException {
  private static final long serialVersionUID = 1;

  /** Makes one with a message. */
  public ContinuationOverflow(String message) {
    super(message);
  }
}

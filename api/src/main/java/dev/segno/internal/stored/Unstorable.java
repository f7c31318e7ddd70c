package dev.segno.internal.stored;

/** A part of a continuation has no entry. The message is a sentence that starts in lower case. */
public final class Unstorable extends RuntimeException {
  private static final long serialVersionUID = 1;

  Unstorable(String reason) {
    super(reason, null, false, false);
  }
}

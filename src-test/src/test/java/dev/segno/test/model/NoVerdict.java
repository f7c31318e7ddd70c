package dev.segno.test.model;

/** The model cannot say how a program ends: it runs too long, or its meaning is left open. */
final class NoVerdict extends RuntimeException {
  private static final long serialVersionUID = 1;

  NoVerdict(String reason) {
    super(reason, null, false, false);
  }
}

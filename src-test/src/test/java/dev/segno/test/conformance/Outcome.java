package dev.segno.test.conformance;

/** How a program ends, as the corpus writes it: {@code (value 3)}, for one. */
public record Outcome(String text) {
  /** An uncaught violation: a missing prompt, or a barrier. */
  public static final Outcome VIOLATION = new Outcome("(error continuation-violation)");

  /** A handler returned from a non-continuable raise, and nothing caught that. */
  public static final Outcome HANDLER_RETURNED = new Outcome("(error handler-returned)");

  /** The body of a promise raised, and nothing caught that at the force. */
  public static final Outcome UNCAUGHT_EXCEPTION = new Outcome("(error uncaught-exception)");

  /** A normal end. */
  public static Outcome value(Object datum) {
    return new Outcome("(value " + Data.print(datum) + ")");
  }

  /** An uncaught raise of plain data. */
  public static Outcome raised(Object datum) {
    return new Outcome("(raised " + Data.print(datum) + ")");
  }

  @Override
  public String toString() {
    return text;
  }
}

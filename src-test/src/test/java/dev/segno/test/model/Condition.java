package dev.segno.test.model;

import dev.segno.test.conformance.Outcome;

/** The errors that the language itself raises. */
enum Condition {
  VIOLATION,
  HANDLER_RETURNED,
  UNCAUGHT_EXCEPTION;

  /** How a program ends when nothing catches {@code raised}. */
  static Outcome uncaught(Object raised) {
    if (!(raised instanceof Condition condition)) {
      return Outcome.raised(raised);
    }
    return switch (condition) {
      case VIOLATION -> Outcome.VIOLATION;
      case HANDLER_RETURNED -> Outcome.HANDLER_RETURNED;
      case UNCAUGHT_EXCEPTION -> Outcome.UNCAUGHT_EXCEPTION;
    };
  }
}

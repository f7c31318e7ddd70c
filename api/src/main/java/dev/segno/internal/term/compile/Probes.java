package dev.segno.internal.term.compile;

import dev.segno.internal.term.syntax.Form;
import dev.segno.internal.term.syntax.Identifier;
import org.jspecify.annotations.Nullable;

/** Where the compiler lets a stepper watch. By default it adds nothing to the code. */
public interface Probes {
  Probes NONE = new Probes() {};

  /** Whether every operand has to get a frame, and every environment to keep all its variables. */
  default boolean showsEverything() {
    return false;
  }

  /** Wraps the whole plan of a form. */
  default Plan evaluating(Form form, Plan plan) {
    return plan;
  }

  /** Wraps a direct plan whose value is that of a form. */
  default Plan returning(Plan plan) {
    return plan;
  }

  /**
   * Wraps what follows operand number {@code hole} of a form.
   *
   * @param temporaries the variable for the value of each operand, or null for a constant
   */
  default Plan waiting(Form form, int hole, @Nullable Identifier[] temporaries, Plan rest) {
    return rest;
  }

  /** Wraps the direct plan that fetches a cell to be assigned. */
  default Plan assigning(Plan cell) {
    return cell;
  }
}

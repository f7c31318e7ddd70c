package dev.segno.examples;

import static dev.segno.term.Operators.FIRST_MARK;
import static dev.segno.term.Operators.PROMPT;
import static dev.segno.term.Operators.SHIFT;
import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.lambda;

import dev.segno.MarkKey;
import dev.segno.PromptTag;
import dev.segno.term.Stepper;
import dev.segno.term.Term;

/** Prints each state of the machine as a mark leaves with a continuation, and comes back. */
public final class StepperTrace {
  private StepperTrace() {}

  /** Prints the term, and then one line for each state. */
  public static void main(String[] args) {
    Term add = Term.host("+", Integer.class, Integer.class, Integer::sum);
    Term tag = constant(PromptTag.named("t"));
    Term key = constant(MarkKey.named("m"));

    Term pause = SHIFT.apply(tag, lambda("k", k -> k.apply(constant(1))));
    Term marked =
        Term.withMark(key, constant(2), add.apply(pause, FIRST_MARK.apply(key, constant(0))));
    Term term = PROMPT.apply(tag, Term.thunk(marked));

    System.out.println(term);
    try (Stepper stepper = Stepper.of(term)) {
      stepper.forEachRemaining(System.out::println);
    }
  }
}

package dev.segno.test.term;

import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.host;

import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.term.Operators;
import dev.segno.term.Stepper;
import dev.segno.term.Term;
import java.util.ArrayList;
import java.util.List;

/** What the tests of terms share. */
final class Terms {
  static final Term ADD = host("+", Integer.class, Integer.class, Integer::sum);
  static final Term IS_ZERO = host("zero?", Integer.class, n -> n == 0);
  static final Term LIST = Term.variadic("list", ArrayList::new);
  static final MarkKey<Object> MARK = MarkKey.named("key");
  static final Term KEY = constant(MARK);

  /** The mark of the frame that it runs on, or "none". The optimiser cannot see into it. */
  static final Term HERE = Term.embed(MARK.immediate(mark -> Expr.of(mark.orElse("none"))));

  /** The same, as a form that the optimiser knows. */
  static final Term IMMEDIATE =
      Operators.IMMEDIATE_MARK.apply(KEY, Term.lambda("m", m -> m), constant("none"));

  private Terms() {}

  static Term num(int value) {
    return constant(value);
  }

  static Object run(Term term) {
    return term.compile().run();
  }

  /** The value of the last state. */
  static Object step(Term term) {
    try (Stepper stepper = Stepper.of(term)) {
      Stepper.State state = stepper.next();
      while (stepper.hasNext()) {
        state = stepper.next();
      }
      return state.value();
    }
  }

  /** A procedure that adds its argument to {@code log}, and returns it. */
  static Term logTo(List<Object> log) {
    return host(
        "log",
        Object.class,
        value -> {
          log.add(value);
          return value;
        });
  }
}

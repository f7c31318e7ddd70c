package dev.segno.test.model;

import dev.segno.test.conformance.Form;
import dev.segno.test.conformance.Outcome;
import dev.segno.test.conformance.Way;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** The reference model: slow, close to the published rules, and free of any code of Segno's. */
final class Model implements Way {
  private final Witness witness = new Witness();
  private final long steps;

  /** A model that throws {@link NoVerdict} after so many steps. */
  Model(long steps) {
    this.steps = steps;
  }

  @Override
  public Outcome run(Form program, Consumer<Object> log) {
    Object answer = new Rewriter(steps, witness, log).evaluate(List.of(), Expression.of(program));
    return answer instanceof ExceptionRules.Uncaught uncaught
        ? Condition.uncaught(uncaught.raised())
        : Outcome.value(answer);
  }

  /** The situations that its runs have been in. */
  Set<Situation> reached() {
    return witness.reached();
  }

  @Override
  public String toString() {
    return "model";
  }
}

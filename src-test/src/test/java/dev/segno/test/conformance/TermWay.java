package dev.segno.test.conformance;

import dev.segno.term.Term;
import java.util.function.Consumer;

/** Runs a program as a {@link Term}, optimised or not. */
record TermWay(boolean optimizes) implements Way {
  @Override
  public Outcome run(Form program, Consumer<Object> log) {
    Term term = new TermTranslator(new Operators(log)).translate(program);
    return Conditions.outcomeOf((optimizes ? term.optimize() : term).compile());
  }

  @Override
  public String toString() {
    return optimizes ? "optimised-term" : "term";
  }
}

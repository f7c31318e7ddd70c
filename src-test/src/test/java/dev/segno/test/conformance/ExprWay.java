package dev.segno.test.conformance;

import dev.segno.Expr;
import java.util.function.Consumer;

/** Runs a program through the public {@link Expr} API alone. */
final class ExprWay implements Way {
  @Override
  public Outcome run(Form program, Consumer<Object> log) {
    return Conditions.outcomeOf(new ExprCompiler(new Operators(log)).compile(program));
  }

  @Override
  public String toString() {
    return "expr";
  }
}

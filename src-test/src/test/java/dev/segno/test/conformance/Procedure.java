package dev.segno.test.conformance;

import dev.segno.Expr;

/** A procedure of the corpus's language, in terms of the public API. */
public interface Procedure {
  /** Its body for these arguments, which it may keep and change. Effects may happen at once. */
  Expr<Object> apply(Object[] arguments);

  /** A tail call, which happens each time that the result is run. */
  static Expr<Object> call(Object procedure, Object... arguments) {
    return Expr.defer(() -> ((Procedure) procedure).apply(arguments.clone()));
  }
}

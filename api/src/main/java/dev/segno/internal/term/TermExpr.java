package dev.segno.internal.term;

import dev.segno.core.lambda.Code;
import dev.segno.core.lambda.Evaluation;
import dev.segno.internal.Op;
import org.jspecify.annotations.Nullable;

/** Code with its environment, as an {@code Expr}. */
final class TermExpr extends Evaluation implements Op<@Nullable Object> {
  TermExpr(Code code, @Nullable Object[] env) {
    super(code, env);
  }
}

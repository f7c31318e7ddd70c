package dev.segno.internal.term.runtime;

import dev.segno.core.lambda.Code;
import dev.segno.core.lambda.Evaluation;
import dev.segno.internal.expr.ExprNode;
import org.jspecify.annotations.Nullable;

/** Code with its environment, as an {@code Expr}. */
public final class TermExpr extends Evaluation implements ExprNode<@Nullable Object> {
  public TermExpr(Code code, @Nullable Object[] env) {
    super(code, env);
  }

  @Override
  public String toString() {
    return "Expr[term]";
  }
}

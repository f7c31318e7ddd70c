package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.core.Node;
import dev.segno.core.Sequence;
import org.jspecify.annotations.Nullable;

/** {@link Expr#then}. */
public final class ThenExpr<T extends @Nullable Object> extends Sequence implements ExprNode<T> {
  public ThenExpr(Expr<?> first, Expr<?> next) {
    super((Node) first, Casts.node(next, "next"));
  }

  @Override
  public String toString() {
    return "Expr[then]";
  }
}

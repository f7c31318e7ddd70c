package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.core.Node;
import dev.segno.direct.Callee;
import org.jspecify.annotations.Nullable;

/**
 * The only subtype that {@link Expr} permits. Every class that implements it is a {@link Node} too.
 */
public non-sealed interface ExprNode<T extends @Nullable Object> extends Expr<T>, Callee {
  @Override
  default @Nullable Object call(Object machine, int levels) {
    return this;
  }
}

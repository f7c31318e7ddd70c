package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.core.Node;
import org.jspecify.annotations.Nullable;

/**
 * The only subtype that {@link Expr} permits. Every class that implements it is a {@link Node} too.
 */
public non-sealed interface ExprNode<T extends @Nullable Object> extends Expr<T> {}

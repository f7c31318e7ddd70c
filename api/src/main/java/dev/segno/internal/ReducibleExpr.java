package dev.segno.internal;

import dev.segno.Expr;
import dev.segno.core.Reducible;
import org.jspecify.annotations.Nullable;

/** A {@link Reducible} that is an {@link Expr}. */
public abstract class ReducibleExpr<T extends @Nullable Object> extends Reducible implements Op<T> {
  protected ReducibleExpr() {}
}

package dev.segno.internal;

import dev.segno.Expr;
import dev.segno.core.Primitive;
import org.jspecify.annotations.Nullable;

/** A {@link Primitive} that is an {@link Expr}. */
public abstract class PrimitiveExpr<T extends @Nullable Object> extends Primitive implements Op<T> {
  protected PrimitiveExpr() {}
}

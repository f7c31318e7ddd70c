package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.core.Pure;
import dev.segno.internal.Op;
import org.jspecify.annotations.Nullable;

/** {@link Expr#of}. */
public final class ValueExpr<T extends @Nullable Object> extends Pure implements Op<T> {
  public static final ValueExpr<@Nullable Void> UNIT = new ValueExpr<>(null);

  public ValueExpr(@Nullable Object value) {
    super(value);
  }
}

package dev.segno.internal.marks;

import dev.segno.core.Key;
import dev.segno.internal.expr.JavaCallExpr;
import org.jspecify.annotations.Nullable;

/** The node that reads a parameter. It tells a stored flow how that parameter is bound. */
public abstract class ParameterReadExpr<V extends @Nullable Object> extends JavaCallExpr<V> {
  protected ParameterReadExpr() {}

  public abstract Key key();

  /** Whether each binding holds a {@link BindingCell}. */
  public abstract boolean isMutable();
}

package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Machine;
import dev.segno.core.Pure;
import dev.segno.internal.support.Text;
import org.jspecify.annotations.Nullable;

/** {@link Expr#of}. Binding it copies the value, so the JIT need never allocate it. */
public final class ValueExpr<T extends @Nullable Object> extends Pure implements ExprNode<T> {
  public static final ValueExpr<@Nullable Void> UNIT = new ValueExpr<>(null);

  public ValueExpr(@Nullable Object value) {
    super(value);
  }

  /** The result that returns its value. */
  public @Nullable Object asResult() {
    // The JIT can decide this comparison, but cannot read the field of a constant.
    return this == UNIT ? null : result(value);
  }

  @Override
  public @Nullable Object call(Object machine, int levels) {
    return ((Machine) machine).isAlert() ? this : asResult();
  }

  @Override
  public <U extends @Nullable Object> Expr<U> map(Fn<? super T, ? extends U> fn) {
    return new MapExpr<>(null, result(value), fn);
  }

  @Override
  public <U extends @Nullable Object> Expr<U> flatMap(
      Fn<? super T, ? extends Expr<? extends U>> fn) {
    return new FlatMapExpr<>(null, result(value), fn);
  }

  /** Any other value is left out, since its own text may be huge or contain this program. */
  @Override
  public String toString() {
    if (this == UNIT) {
      return "Expr[unit]";
    }
    boolean isPlain =
        value == null
            || value instanceof String
            || value instanceof Number
            || value instanceof Boolean
            || value instanceof Character
            || value instanceof Enum<?>;
    return "Expr[of " + (isPlain ? Text.escape(String.valueOf(value)) : "an object") + "]";
  }
}

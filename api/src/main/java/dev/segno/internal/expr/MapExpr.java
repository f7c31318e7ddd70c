package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Bind;
import dev.segno.core.BindFrame;
import dev.segno.core.Frame;
import dev.segno.core.Operation;
import org.jspecify.annotations.Nullable;

/** {@link Expr#map}. */
public final class MapExpr<T extends @Nullable Object> extends Bind implements ExprNode<T> {
  private final Fn<@Nullable Object, @Nullable Object> function;

  public MapExpr(@Nullable Operation operation, @Nullable Object source, Fn<?, ?> function) {
    super(operation, source);
    this.function = Casts.untyped(function, "fn");
  }

  @Override
  protected @Nullable Object apply(@Nullable Object value) throws Exception {
    return result(function.apply(value));
  }

  @Override
  protected BindFrame frame(Frame next) {
    return new Pending(next, function);
  }

  private static final class Pending extends FunctionFrame {
    Pending(Frame next, Fn<@Nullable Object, @Nullable Object> function) {
      super(next, function);
    }

    @Override
    protected @Nullable Object apply(@Nullable Object value) throws Exception {
      return result(function.apply(value));
    }
  }

  @Override
  public String toString() {
    return "Expr[map]";
  }
}

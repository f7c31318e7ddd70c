package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Bind;
import dev.segno.core.BindFrame;
import dev.segno.core.Frame;
import dev.segno.core.Operation;
import org.jspecify.annotations.Nullable;

/** {@link Expr#flatMap}. */
public final class FlatMapExpr<T extends @Nullable Object> extends Bind implements ExprNode<T> {
  private static final String ROLE = "The function given to flatMap";

  private final Fn<@Nullable Object, @Nullable Object> function;

  public FlatMapExpr(@Nullable Operation operation, @Nullable Object source, Fn<?, ?> function) {
    super(operation, source);
    this.function = Casts.untyped(function, "fn");
  }

  @Override
  protected Object apply(@Nullable Object value) throws Exception {
    return Casts.returnedResult(function.apply(value), ROLE);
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
    protected Object apply(@Nullable Object value) throws Exception {
      return Casts.returnedResult(function.apply(value), ROLE);
    }
  }

  @Override
  public String toString() {
    return "Expr[flatMap]";
  }
}

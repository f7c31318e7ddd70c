package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Bind;
import dev.segno.core.BindFrame;
import dev.segno.core.Frame;
import dev.segno.core.Node;
import dev.segno.internal.Border;
import dev.segno.internal.Op;
import org.jspecify.annotations.Nullable;

/** {@link Expr#map}. */
public final class MapExpr<T extends @Nullable Object> extends Bind implements Op<T> {
  private final Fn<@Nullable Object, @Nullable Object> function;

  public MapExpr(Expr<?> source, Fn<?, ?> function) {
    super((Node) source);
    this.function = Border.untyped(function, "fn");
  }

  @Override
  protected @Nullable Object apply(@Nullable Object value) throws Exception {
    return result(function.apply(value));
  }

  @Override
  protected BindFrame frame(Frame next) {
    return new Pending(next, function);
  }

  private static final class Pending extends BindFrame {
    private final Fn<@Nullable Object, @Nullable Object> function;

    Pending(Frame next, Fn<@Nullable Object, @Nullable Object> function) {
      super(next);
      this.function = function;
    }

    @Override
    protected @Nullable Object apply(@Nullable Object value) throws Exception {
      return result(function.apply(value));
    }
  }
}

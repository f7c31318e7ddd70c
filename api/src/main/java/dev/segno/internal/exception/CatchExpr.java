package dev.segno.internal.exception;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.ExceptionHandler;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Raise;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.PrimitiveExpr;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code catching} and {@code withHandler}: runs its body in tail position, under a handler. */
public final class CatchExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  private final ExceptionHandler handler;
  private final Node body;

  public CatchExpr(Class<? extends Throwable> type, boolean unwinds, Fn<?, ?> code, Expr<?> body) {
    this.handler = new Calling(Objects.requireNonNull(type, "type"), unwinds, code);
    this.body = Casts.node(body, "body");
  }

  @Override
  public Node execute(Machine machine) {
    Raise.install(machine, handler);
    return body;
  }

  private static final class Calling extends ExceptionHandler {
    private final Fn<@Nullable Object, @Nullable Object> code;

    Calling(Class<? extends Throwable> type, boolean unwinds, Fn<?, ?> code) {
      super(type, unwinds);
      this.code = Casts.untyped(code, "handler");
    }

    @Override
    protected Node handle(Machine machine, Throwable failure) throws Exception {
      return Casts.returned(code.apply(failure), "The function given to catching or withHandler");
    }
  }

  @Override
  public @Nullable Object code() {
    return null;
  }

  @Override
  public String toString() {
    return handler.unwinds ? "Expr[catching]" : "Expr[withHandler]";
  }
}

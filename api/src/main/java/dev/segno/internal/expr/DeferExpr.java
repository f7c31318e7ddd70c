package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.Border;
import dev.segno.internal.ReducibleExpr;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** {@link Expr#defer}. */
public final class DeferExpr<T extends @Nullable Object> extends ReducibleExpr<T> {
  private final Callable<?> code;
  private final Object role;

  public DeferExpr(Callable<?> code, Object role) {
    this.code = Objects.requireNonNull(code, "code");
    this.role = role;
  }

  @Override
  public Node reduce(Machine machine) throws Exception {
    return Border.returned(code.call(), role);
  }
}

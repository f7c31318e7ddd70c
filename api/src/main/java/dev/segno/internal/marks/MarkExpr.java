package dev.segno.internal.marks;

import dev.segno.Expr;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.PrimitiveExpr;
import org.jspecify.annotations.Nullable;

/** Runs its body in tail position, with a mark on the current frame. */
public final class MarkExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  public final Key key;
  private final @Nullable Object value;
  private final Node body;

  public MarkExpr(Key key, @Nullable Object value, Expr<?> body) {
    this.key = key;
    this.value = value;
    this.body = Casts.node(body, "body");
  }

  @Override
  public Node execute(Machine machine) {
    machine.setMark(key, value);
    return body;
  }

  @Override
  public @Nullable Object code() {
    return null;
  }
}

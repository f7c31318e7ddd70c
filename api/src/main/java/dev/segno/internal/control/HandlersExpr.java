package dev.segno.internal.control;

import dev.segno.Expr;
import dev.segno.core.Machine;
import dev.segno.core.Primitive;
import dev.segno.core.Raise;
import dev.segno.internal.PrimitiveExpr;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lists the exception handlers that would take a condition. */
public final class HandlersExpr extends PrimitiveExpr<List<Expr<?>>> {
  private final Throwable condition;

  public HandlersExpr(Throwable condition) {
    this.condition = Objects.requireNonNull(condition, "condition");
  }

  @Override
  public Object execute(Machine machine) {
    return Raise.handlers(machine, condition).stream().map(HandlersExpr::asExpr).toList();
  }

  private static Expr<?> asExpr(Primitive call) {
    return new PrimitiveExpr<>() {
      @Override
      public @Nullable Object execute(Machine machine) throws Exception {
        return call.execute(machine);
      }
    };
  }
}

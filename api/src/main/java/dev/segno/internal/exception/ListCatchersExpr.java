package dev.segno.internal.exception;

import dev.segno.Expr;
import dev.segno.core.Machine;
import dev.segno.core.Raise;
import dev.segno.internal.expr.PrimitiveExpr;
import java.util.List;
import java.util.Objects;

/** Lists the exception handlers that would take a condition. */
public final class ListCatchersExpr extends PrimitiveExpr<List<Expr<?>>> {
  private final Throwable condition;

  public ListCatchersExpr(Throwable condition) {
    this.condition = Objects.requireNonNull(condition, "condition");
  }

  @Override
  public Object execute(Machine machine) {
    return Raise.handlers(machine, condition).stream().map(PrimitiveExpr::of).toList();
  }
}

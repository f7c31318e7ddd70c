package dev.segno.internal.direct;

import dev.segno.core.Machine;
import dev.segno.internal.expr.PrimitiveExpr;
import org.jspecify.annotations.Nullable;

/** What a woven method returns: the program that runs its body from the start. */
final class WovenCall<T extends @Nullable Object> extends PrimitiveExpr<T> {
  final WovenFrame start;

  WovenCall(WovenFrame start) {
    this.start = start;
  }

  @Override
  public Object execute(Machine machine) throws Exception {
    return start.resume(machine, null);
  }

  @Override
  public Object code() {
    return start.getClass();
  }
}

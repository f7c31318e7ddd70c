package dev.segno.internal.call;

import dev.segno.core.Machine;
import dev.segno.internal.expr.PrimitiveExpr;
import org.jspecify.annotations.Nullable;

/** What a woven method returns: the program that runs its body from the start. */
public final class WovenCall<T extends @Nullable Object> extends PrimitiveExpr<T> {
  final StackFrame start;

  WovenCall(StackFrame start) {
    this.start = start;
  }

  @Override
  public @Nullable Object execute(Machine machine) {
    return Spill.finish(start.proceed(machine, null, machine.stackLevels()), machine);
  }

  @Override
  public Object code() {
    return start.getClass();
  }

  @Override
  public String toString() {
    StackTraceElement method = start.location();
    return "Expr[" + method.getClassName() + "." + method.getMethodName() + "]";
  }
}

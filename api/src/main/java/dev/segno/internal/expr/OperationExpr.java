package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Machine;
import dev.segno.core.Operation;
import dev.segno.internal.ReducibleExpr;
import org.jspecify.annotations.Nullable;

/** An operation with its operand. Binding it copies the two, so the JIT need never allocate it. */
public final class OperationExpr<T extends @Nullable Object> extends ReducibleExpr<T> {
  public final Operation operation;
  public final @Nullable Object operand;

  public OperationExpr(Operation operation, @Nullable Object operand) {
    this.operation = operation;
    this.operand = operand;
  }

  @Override
  public @Nullable Object reduce(Machine machine) throws Exception {
    return operation.apply(machine, operand);
  }

  @Override
  public <U extends @Nullable Object> Expr<U> map(Fn<? super T, ? extends U> fn) {
    return new MapExpr<>(operation, operand, fn);
  }

  @Override
  public <U extends @Nullable Object> Expr<U> flatMap(
      Fn<? super T, ? extends Expr<? extends U>> fn) {
    return new FlatMapExpr<>(operation, operand, fn);
  }
}

package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Operation;
import dev.segno.core.OperationNode;
import org.jspecify.annotations.Nullable;

/** A {@link OperationNode} that is an {@link Expr}. */
public final class OperationExpr<T extends @Nullable Object> extends OperationNode
    implements ExprNode<T> {
  public OperationExpr(Operation operation, @Nullable Object operand) {
    super(operation, operand);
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

  @Override
  public String toString() {
    return "Expr[" + operation.describe() + "]";
  }
}

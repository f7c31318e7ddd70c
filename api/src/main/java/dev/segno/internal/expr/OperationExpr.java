package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Machine;
import dev.segno.core.Operation;
import dev.segno.core.OperationNode;
import dev.segno.core.Thrown;
import org.jspecify.annotations.Nullable;

/** A {@link OperationNode} that is an {@link Expr}. */
public class OperationExpr<T extends @Nullable Object> extends OperationNode
    implements ExprNode<T> {
  public OperationExpr(Operation operation, @Nullable Object operand) {
    super(operation, operand);
  }

  @Override
  public final @Nullable Object call(Object running, int levels) {
    Machine machine = (Machine) running;
    try {
      return machine.isAlert() ? copy() : applyTo(machine);
    } catch (Throwable failure) {
      return Thrown.byJava(failure);
    }
  }

  /** With a copy for the machine, the original never escapes, and need not be allocated. */
  private OperationExpr<T> copy() {
    return new OperationExpr<>(operation, operand);
  }

  /**
   * Equals {@link #reduce}. A subclass for one class of operation overrides it with a cast, which
   * lets the JIT inline that operation however many others the application uses.
   */
  protected @Nullable Object applyTo(Machine machine) throws Exception {
    return reduce(machine);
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

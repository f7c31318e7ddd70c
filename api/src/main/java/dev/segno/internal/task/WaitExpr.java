package dev.segno.internal.task;

import dev.segno.core.Machine;
import dev.segno.core.Pure;
import dev.segno.core.Thrown;
import dev.segno.internal.expr.PrimitiveExpr;
import org.jspecify.annotations.Nullable;

/** An operation that may wait. A cancellation that is due comes first, so it then has no effect. */
public abstract class WaitExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  protected WaitExpr() {}

  /** Gives the result at once, or registers a waiter and gives {@link Task#await}'s. */
  protected abstract @Nullable Object begin(Task task) throws Exception;

  @Override
  public final @Nullable Object execute(Machine machine) throws Exception {
    Task task = Task.of(machine);
    task.requireStackRoom();
    return machine.noticesInterrupt() ? this : begin(task);
  }

  /**
   * Gives the result if there is no need to wait, and otherwise this node. It registers nothing.
   */
  protected @Nullable Object withoutWaiting(Task task) {
    return this;
  }

  @Override
  public final @Nullable Object attempt(Machine machine) {
    Task task = Task.of(machine);
    task.requireStackRoom();
    return machine.noticesInterrupt() ? this : withoutWaiting(task);
  }

  @Override
  public final @Nullable Object call(Object running, int levels) {
    Machine machine = (Machine) running;
    try {
      return machine.isAlert() ? this : Pure.unwrap(attempt(machine));
    } catch (Throwable failure) {
      return Thrown.byJava(failure);
    }
  }

  @Override
  public final Kind kind() {
    return Kind.STEP;
  }

  @Override
  public String toString() {
    return "Expr[wait]";
  }
}

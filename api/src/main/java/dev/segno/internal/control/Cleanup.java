package dev.segno.internal.control;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.expr.EnterExpr;
import org.jspecify.annotations.Nullable;

/** One entry into {@code ensuring}. */
public final class Cleanup extends Delimiter {
  private final Node cleanup;

  private Cleanup(Node cleanup) {
    super(EXTENT | CLEANUP);
    this.cleanup = cleanup;
  }

  public static <T extends @Nullable Object> Expr<T> around(Expr<?> body, Node cleanup) {
    return new EnterExpr<>(body, machine -> new Cleanup(cleanup));
  }

  /** Runs {@code cleanup} shielded from cancellation, and then returns {@code value}. */
  public static Node runThenReturn(Machine machine, Node cleanup, @Nullable Object value) {
    machine.enter(new Shield((running, ignored) -> Node.result(value)));
    return cleanup;
  }

  @Override
  public Node onReturn(Machine machine, @Nullable Object value) {
    return runThenReturn(machine, cleanup, value);
  }

  @Override
  public Node onExit(Exit exit) {
    return cleanup;
  }
}

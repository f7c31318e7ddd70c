package dev.segno.internal.control;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.expr.ReducibleExpr;
import org.jspecify.annotations.Nullable;

/** One call of {@code dynamicWind}. */
public final class Wind extends Delimiter {
  private final Node before;
  private final Node after;

  private Wind(Node before, Node after) {
    super(WIND | EXTENT);
    this.before = before;
    this.after = after;
  }

  public static <T extends @Nullable Object> Expr<T> around(Node before, Node body, Node after) {
    // The wind is made first, so that it is the same one however often its first thunk returns.
    return ReducibleExpr.of(
        unused -> {
          Wind wind = new Wind(before, after);
          return Shield.block(
              Node.Kind.ACQUISITION,
              before,
              (machine, ignored) -> {
                machine.enter(wind);
                return body;
              });
        });
  }

  @Override
  public Node onReturn(Machine machine, @Nullable Object value) {
    return Cleanup.runThenReturn(machine, after, value);
  }

  @Override
  public Node onExit(Exit exit) {
    return after;
  }

  @Override
  public Node onReentry() {
    return before;
  }
}

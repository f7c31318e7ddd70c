package dev.segno.internal.control;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.PrimitiveExpr;
import org.jspecify.annotations.Nullable;

/** One call of {@code dynamicWind}. */
public final class Wind extends Delimiter {
  private final Node before;
  private final Node after;

  private Wind(Node before, Node after) {
    super(WIND | SCOPE);
    this.before = before;
    this.after = after;
  }

  public static <T extends @Nullable Object> Expr<T> around(Node before, Node body, Node after) {
    return new PrimitiveExpr<>() {
      @Override
      public Node execute(Machine machine) {
        Wind wind = new Wind(before, after);
        machine.enter(
            new Delimiter(SHIELD) {
              @Override
              public Node onReturn(Machine running, @Nullable Object value) {
                running.enter(wind);
                return body;
              }
            });
        return before;
      }
    };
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

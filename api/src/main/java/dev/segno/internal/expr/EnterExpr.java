package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import org.jspecify.annotations.Nullable;

/** Runs its body inside a delimiter. */
public abstract class EnterExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  private final Node body;

  protected EnterExpr(Expr<?> body, String name) {
    this.body = Casts.node(body, name);
  }

  /** Runs {@code body} inside a delimiter that every run can share. */
  public static <T extends @Nullable Object> Expr<T> of(Delimiter shared, Expr<?> body) {
    return new EnterExpr<>(body, "body") {
      @Override
      protected Delimiter delimiter(Machine machine) {
        return shared;
      }
    };
  }

  protected abstract Delimiter delimiter(Machine machine);

  @Override
  public final Node execute(Machine machine) {
    machine.closeSeams();
    machine.enter(delimiter(machine));
    return body;
  }
}

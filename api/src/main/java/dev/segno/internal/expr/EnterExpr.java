package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs its body inside a delimiter. */
public final class EnterExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  public final Function<Machine, Delimiter> delimiter;
  private final Node body;

  /** {@code delimiter} is called for each run, since most delimiters have an identity or state. */
  public EnterExpr(Expr<?> body, Function<Machine, Delimiter> delimiter) {
    this.body = Casts.node(body, "body");
    this.delimiter = delimiter;
  }

  /** Runs {@code body} inside a delimiter that every run can share. */
  public static <T extends @Nullable Object> Expr<T> of(Delimiter shared, Expr<?> body) {
    return new EnterExpr<>(body, machine -> shared);
  }

  @Override
  public Node execute(Machine machine) {
    machine.closeSeams();
    machine.enter(delimiter.apply(machine));
    return body;
  }

  @Override
  public @Nullable Object code() {
    return null;
  }
}

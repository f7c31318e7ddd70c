package dev.segno.effect;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Operation;
import dev.segno.internal.effect.EffectKey;
import dev.segno.internal.effect.StateCell;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.EnterExpr;
import dev.segno.internal.expr.OperationExpr;
import dev.segno.internal.expr.ReducibleExpr;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A variable that belongs to a part of a program. Installed inside a handler that resumes more than
 * once, it is restored for each resumption; installed outside, it is shared by them. Using it with
 * no {@link #with} in reach raises {@link UnhandledEffect}. It does not reach into another fiber or
 * a nested run, such as a cursor.
 */
public final class State<S extends @Nullable Object> {
  private final EffectKey key;

  private final Expr<S> read =
      new ReducibleExpr<>() {
        @Override
        public @Nullable Object reduce(Machine machine) {
          return result(StateCell.find(key, machine).value);
        }
      };

  private final Operation write =
      new Operation() {
        @Override
        public @Nullable Object apply(Machine machine, @Nullable Object value) {
          StateCell.find(key, machine).value = value;
          return null;
        }
      };

  private State(String name) {
    key = new EffectKey("state", name);
  }

  /** A new state, unlike every other. The name is for messages only. */
  public static <S extends @Nullable Object> State<S> named(String name) {
    return new State<>(name);
  }

  /** Runs {@code body} with a variable of its own, which starts as {@code initial}. */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> with(S initial, Expr<? extends T> body) {
    return new EnterExpr<>(body, machine -> new StateCell(key, initial));
  }

  /** Gives the current value. */
  @CheckReturnValue
  public Expr<S> read() {
    return read;
  }

  /** Replaces the value. */
  @CheckReturnValue
  public Expr<@Nullable Void> write(S value) {
    return new OperationExpr<>(write, value);
  }

  /** Replaces the value by what {@code change} makes of it, and gives the new one. */
  @CheckReturnValue
  public Expr<S> update(UnaryOperator<S> change) {
    Objects.requireNonNull(change, "change");
    return ReducibleExpr.of(
        machine -> {
          StateCell cell = StateCell.find(key, machine);
          S changed = change.apply(Casts.typed(cell.value));
          cell.value = changed;
          return Node.result(changed);
        });
  }

  @Override
  public String toString() {
    return key.toString();
  }
}

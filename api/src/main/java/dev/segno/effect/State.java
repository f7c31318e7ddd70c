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
 * A variable that belongs to one part of a program, with no field or argument to pass around.
 *
 * <pre>{@code
 * State<Integer> total = State.named("total");
 * Expr<Void> addUp = Expr.forEach(List.of(1, 2, 3), n -> total.update(sum -> sum + n));
 * total.with(0, addUp.then(total.read())).run(); // => 6
 * }</pre>
 *
 * <p>When a handler resumes a program more than once, a state that was installed inside the handler
 * is restored for each resumption, and a state outside the handler is shared. A state does not
 * reach into another fiber, nor into a nested run such as a cursor.
 *
 * @param <S> the type of the value
 */
public final class State<S extends @Nullable Object> {
  private final EffectKey key;

  private final Read<S> read;
  private final Write write;

  // These two have names so that the fields' types tell the JIT which methods to inline.
  private static final class Read<S extends @Nullable Object> extends ReducibleExpr<S> {
    private final EffectKey key;

    Read(EffectKey key) {
      this.key = key;
    }

    @Override
    public @Nullable Object reduce(Machine machine) {
      return result(StateCell.find(key, machine).value);
    }
  }

  private static final class Write extends Operation {
    private final EffectKey key;

    Write(EffectKey key) {
      this.key = key;
    }

    @Override
    public @Nullable Object apply(Machine machine, @Nullable Object value) {
      StateCell.find(key, machine).value = value;
      return null;
    }
  }

  private static final class Writing<T extends @Nullable Object> extends OperationExpr<T> {
    Writing(Write operation, @Nullable Object operand) {
      super(operation, operand);
    }

    @Override
    protected @Nullable Object applyTo(Machine machine) throws Exception {
      return ((Write) operation).apply(machine, operand);
    }
  }

  private State(String name) {
    key = new EffectKey("state", name);
    write = new Write(key);
    read = new Read<>(key);
  }

  /**
   * Makes a new state. States are told apart by identity, so keep it in a constant.
   *
   * @param <S> the type of the value
   * @param name the name that messages show
   * @return a state that is unlike every other
   */
  public static <S extends @Nullable Object> State<S> named(String name) {
    return new State<>(name);
  }

  /**
   * Runs {@code body} with a variable of its own.
   *
   * @param <T> the type of the value of {@code body}
   * @param initial the value that the variable starts with, each time the program runs
   * @param body the program that reads and writes the variable
   * @return a program that gives the value of {@code body}, or raises its failure
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> with(S initial, Expr<? extends T> body) {
    return new EnterExpr<>(body, machine -> new StateCell(key, initial));
  }

  /**
   * Reads the variable.
   *
   * @return a program that gives the current value, or raises {@link UnhandledEffect} if no {@link
   *     #with} is in reach
   */
  @CheckReturnValue
  public Expr<S> read() {
    return read;
  }

  /**
   * Replaces the value of the variable.
   *
   * @param value the new value
   * @return a program that writes the value, or raises {@link UnhandledEffect} if no {@link #with}
   *     is in reach
   */
  @CheckReturnValue
  public Expr<@Nullable Void> write(S value) {
    return new Writing<>(write, value);
  }

  /**
   * Replaces the value of the variable by one that is computed from it.
   *
   * @param change makes the new value from the current one
   * @return a program that gives the new value, or raises {@link UnhandledEffect} if no {@link
   *     #with} is in reach
   */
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

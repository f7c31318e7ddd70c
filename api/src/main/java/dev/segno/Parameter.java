package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Context;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.ThreadContext;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.marks.BindingCell;
import dev.segno.internal.marks.MarkExpr;
import dev.segno.internal.marks.ParameterReadExpr;
import dev.segno.internal.support.NamedKey;
import dev.segno.internal.task.Limits;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A variable that a caller sets for everything that it calls, such as the current user or a request
 * id. It takes the place of a {@link ThreadLocal} in code that waits or changes threads.
 *
 * <pre>{@code
 * Parameter<String> user = Parameter.of("user", "nobody");
 * Supplier<String> greeting = () -> "hello, " + user.get();
 *
 * user.getWith("ada", greeting); // => hello, ada
 * user.with("bob", Expr.call(greeting::get)).run(); // => hello, bob
 * greeting.get(); // => hello, nobody
 * }</pre>
 *
 * <p>Giving a parameter a value for one program or one Java call is called <em>binding</em> it. All
 * the code inside sees the binding, including plain Java methods and forked fibers, on whichever
 * thread they run. The binding ends on every way out, so a pooled thread keeps nothing.
 *
 * <p>A generator keeps the bindings that it makes itself, and its reader never sees them. The
 * generator reads all other parameters from whoever advances it. A resumed {@link Continuation}
 * does the same.
 *
 * <p>A parameter is safe to share between threads, and usually lives in a static field. To carry
 * bindings to a task on an ordinary executor, use {@link Parameterization}.
 *
 * @param <V> the type of the value
 */
public final class Parameter<V extends @Nullable Object> {
  final NamedKey key;
  private final @Nullable UnaryOperator<V> converter;
  private final boolean mutable;

  /** As stored: for a mutable parameter, a cell. */
  private final @Nullable Object initial;

  private final Expr<V> read =
      new ParameterReadExpr<>() {
        @Override
        public @Nullable Object reduce(Machine machine) {
          return result(valueIn(machine));
        }

        @Override
        public Key key() {
          return key;
        }

        @Override
        public boolean isMutable() {
          return mutable;
        }
      };

  Parameter(NamedKey key, V initial, @Nullable UnaryOperator<V> converter, boolean mutable) {
    this.key = key;
    this.converter = converter;
    this.mutable = mutable;
    this.initial = stored(initial);
  }

  /**
   * Makes a parameter.
   *
   * @param <V> the type of the parameter's value
   * @param name what messages call the parameter; it need not be unique
   * @param initial the value wherever the parameter is not bound
   * @return a new parameter, distinct from every other
   */
  public static <V extends @Nullable Object> Parameter<V> of(String name, V initial) {
    return new Parameter<>(keyNamed(name), initial, null, false);
  }

  /**
   * Makes a parameter that checks or normalises its values.
   *
   * <pre>{@code
   * Parameter<String> country = Parameter.of("country", "se", String::toUpperCase);
   * country.getWith("no", country::get); // => NO
   * }</pre>
   *
   * @param <V> the type of the parameter's value
   * @param name what messages call the parameter; it need not be unique
   * @param initial the value wherever the parameter is not bound
   * @param converter gives the value to store. It is called now for {@code initial}, and later once
   *     for each binding. What it throws comes out of the call or program that made the binding.
   * @return a new parameter, distinct from every other
   */
  public static <V extends @Nullable Object> Parameter<V> of(
      String name, V initial, UnaryOperator<V> converter) {
    return new Parameter<>(
        keyNamed(name), initial, Objects.requireNonNull(converter, "converter"), false);
  }

  /**
   * Makes a parameter that can be changed with {@link #set} as well as bound. Each binding is a
   * variable of its own, which all the code inside that binding shares.
   *
   * <pre>{@code
   * Parameter<Integer> count = Parameter.mutable("count", 0, n -> n);
   * count.with(10, Expr.exec(() -> count.set(11)).then(count.read())).run(); // => 11
   * count.get(); // => 0
   * }</pre>
   *
   * @param <V> the type of the parameter's value
   * @param name what messages call the parameter; it need not be unique
   * @param initial the value wherever the parameter is not bound
   * @param converter gives the value to store, for {@code initial}, for each binding and for each
   *     {@code set}; it may throw to refuse a value
   * @return a new parameter, distinct from every other
   */
  public static <V extends @Nullable Object> Parameter<V> mutable(
      String name, V initial, UnaryOperator<V> converter) {
    return new Parameter<>(
        keyNamed(name), initial, Objects.requireNonNull(converter, "converter"), true);
  }

  private static NamedKey keyNamed(String name) {
    return new NamedKey(Key.Kind.PARAMETER, "parameter", name);
  }

  /**
   * Binds this parameter while {@code body} runs.
   *
   * <p>Java evaluates the arguments first, so {@code p.with(1, Expr.of(p.get()))} reads the value
   * from outside. Write {@code p.read()} or {@code Expr.call(p::get)} to read the bound value.
   *
   * @param <T> the type of the result
   * @param value the value that {@code body} and the fibers that it starts see
   * @param body the program to run. It is in tail position, so a loop that binds at every turn
   *     takes no more memory as it goes.
   * @return a program that gives the value of {@code body}, and raises whatever {@code body} or the
   *     parameter's converter does
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> with(V value, Expr<? extends T> body) {
    if (converter == null) {
      return new MarkExpr<>(key, value, body);
    }
    return PrimitiveExpr.around(
        body,
        machine -> {
          machine.setMark(key, stored(value));
          if (key == Limits.MAX_DEPTH) {
            machine.pollWithin(0); // The machine reads its limit when it polls.
          }
        });
  }

  /**
   * Reads this parameter as a step of a program.
   *
   * @return a program that gives the value that is current when it runs, and never fails
   */
  @CheckReturnValue
  public Expr<V> read() {
    return read;
  }

  /**
   * Reads this parameter from any Java code, inside a program or outside. The time that this takes
   * does not grow with the depth of the program.
   *
   * @return the value of the nearest binding, or the initial value if there is no binding
   */
  public V get() {
    return valueIn(ThreadContext.current().context());
  }

  /**
   * Changes the value of the nearest binding, or the initial value if there is no binding. Every
   * fiber and thread that shares the binding sees the change.
   *
   * @param value the new value, which passes through the parameter's converter
   * @throws ControlException if the parameter was not made by {@link #mutable}
   */
  public void set(V value) {
    if (!mutable) {
      throw new ControlException(
          "set: "
              + key
              + " is not mutable. Bind it with with(...) or callWith(...), or make it with"
              + " Parameter.mutable.");
    }
    V converted = converter.apply(value);
    ((BindingCell) storedIn(ThreadContext.current().context())).value = converted;
  }

  /**
   * Binds this parameter while Java code runs that may throw a checked exception.
   *
   * @param <T> the type of the result
   * @param value the value that {@code code} sees, as do the programs that it starts
   * @param code the code to call, at once and on this thread
   * @return the result of {@code code}
   * @throws Exception whatever {@code code} or the parameter's converter throws
   */
  public <T extends @Nullable Object> T callWith(V value, Callable<T> code) throws Exception {
    Context context = ThreadContext.current().context();
    MarkFrame before = context.bind(key, stored(value));
    try {
      return code.call();
    } finally {
      context.unbind(before);
    }
  }

  /**
   * Binds this parameter while Java code computes a value. What {@code code} or the parameter's
   * converter throws comes out unchanged.
   *
   * @param <T> the type of the result
   * @param value the value that {@code code} sees, as do the programs that it starts
   * @param code the code to call, at once and on this thread
   * @return the result of {@code code}
   */
  public <T extends @Nullable Object> T getWith(V value, Supplier<T> code) {
    Context context = ThreadContext.current().context();
    MarkFrame before = context.bind(key, stored(value));
    try {
      return code.get();
    } finally {
      context.unbind(before);
    }
  }

  /**
   * Binds this parameter while Java code runs that has no result. What {@code code} or the
   * parameter's converter throws comes out unchanged.
   *
   * @param value the value that {@code code} sees, as do the programs that it starts
   * @param code the code to call, at once and on this thread
   */
  public void runWith(V value, Runnable code) {
    this.<@Nullable Void>getWith(
        value,
        () -> {
          code.run();
          return null;
        });
  }

  /** What a binding to {@code value} holds. */
  @Nullable Object stored(V value) {
    V converted = converter == null ? value : converter.apply(value);
    return mutable ? new BindingCell(converted) : converted;
  }

  private @Nullable Object storedIn(Context context) {
    Object bound = context.binding(key);
    return bound == Key.UNBOUND ? initial : bound;
  }

  private V valueIn(Context context) {
    return valueOf(context.binding(key));
  }

  /** The value for the result of a lookup. */
  V valueOf(@Nullable Object bound) {
    Object stored = bound == Key.UNBOUND ? initial : bound;
    return Casts.typed(mutable ? ((BindingCell) stored).value : stored);
  }

  @Override
  public String toString() {
    return key.toString();
  }
}

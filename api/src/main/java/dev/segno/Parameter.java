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
 * A dynamically bound variable. A binding lasts for one expression or call, ends on every path out
 * of it, and is seen by all the code that runs inside, Java code and forked fibers included.
 *
 * <p>A continuation carries the bindings that were made inside it, and sees the others where it is
 * resumed. So a generator keeps its own bindings, and reads the rest from whoever advances it.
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

  /** A new parameter that is {@code initial} where it is not bound. The name is for messages. */
  public static <V extends @Nullable Object> Parameter<V> of(String name, V initial) {
    return new Parameter<>(keyNamed(name), initial, null, false);
  }

  /** A new parameter whose initial and bound values pass through {@code converter}, once each. */
  public static <V extends @Nullable Object> Parameter<V> of(
      String name, V initial, UnaryOperator<V> converter) {
    return new Parameter<>(
        keyNamed(name), initial, Objects.requireNonNull(converter, "converter"), false);
  }

  /** A new parameter that can also be {@link #set}. Each binding is a cell of its own. */
  public static <V extends @Nullable Object> Parameter<V> mutable(
      String name, V initial, UnaryOperator<V> converter) {
    return new Parameter<>(
        keyNamed(name), initial, Objects.requireNonNull(converter, "converter"), true);
  }

  private static NamedKey keyNamed(String name) {
    return new NamedKey(Key.Kind.PARAMETER, "parameter", name);
  }

  /** Binds this to {@code value} for {@code body}, which is in tail position. */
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

  /** Gives the current value, when it runs. */
  @CheckReturnValue
  public Expr<V> read() {
    return read;
  }

  /** The current value, from any Java code, inside a program or not. */
  public V get() {
    return valueIn(ThreadContext.current().context());
  }

  /**
   * Changes the nearest binding, or the initial value, for all who share it.
   *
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

  /** Calls plain Java code with this bound to {@code value}. */
  public <T extends @Nullable Object> T callWith(V value, Callable<T> code) throws Exception {
    Context context = ThreadContext.current().context();
    MarkFrame before = context.bind(key, stored(value));
    try {
      return code.call();
    } finally {
      context.unbind(before);
    }
  }

  /** As {@link #callWith}, for code that throws no checked exception. */
  public <T extends @Nullable Object> T getWith(V value, Supplier<T> code) {
    Context context = ThreadContext.current().context();
    MarkFrame before = context.bind(key, stored(value));
    try {
      return code.get();
    } finally {
      context.unbind(before);
    }
  }

  /** As {@link #callWith}, for code that gives no value and throws no checked exception. */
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

package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.internal.NamedKey;
import dev.segno.internal.ReducibleExpr;
import dev.segno.internal.run.Task;
import org.jspecify.annotations.Nullable;

/**
 * A variable with one cell for each fiber. Unlike a parameter it is not inherited, and no
 * continuation carries it: every fiber, and every nested run, starts with the initial value.
 */
public final class FiberLocal<V extends @Nullable Object> {
  private final NamedKey key;
  private final V initial;

  private FiberLocal(String name, V initial) {
    this.key = new NamedKey(Key.Kind.MARK, "fiber-local", name);
    this.initial = initial;
  }

  /** A new variable. The name is for messages. */
  public static <V extends @Nullable Object> FiberLocal<V> of(String name, V initial) {
    return new FiberLocal<>(name, initial);
  }

  /** Gives the value that the current fiber last wrote, or else the initial one. */
  @CheckReturnValue
  public Expr<V> read() {
    return new ReducibleExpr<>() {
      @Override
      public @Nullable Object reduce(Machine machine) {
        Object written = ((Task) machine).local(key);
        return result(written == Key.ABSENT ? initial : written);
      }
    };
  }

  /** Changes the value for the current fiber alone. */
  @CheckReturnValue
  public Expr<@Nullable Void> write(V value) {
    return new ReducibleExpr<>() {
      @Override
      public @Nullable Object reduce(Machine machine) {
        ((Task) machine).setLocal(key, value);
        return null;
      }
    };
  }

  @Override
  public String toString() {
    return key.toString();
  }
}

package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.core.Key;
import dev.segno.core.KeyMap;
import dev.segno.core.Node;
import dev.segno.internal.expr.ReducibleExpr;
import dev.segno.internal.support.NamedKey;
import dev.segno.internal.task.Task;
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
    return ReducibleExpr.of(
        machine -> {
          KeyMap locals = Task.of(machine).locals;
          Object written = locals == null ? Key.ABSENT : locals.get(key);
          return Node.result(written == Key.ABSENT ? initial : written);
        });
  }

  /** Changes the value for the current fiber alone. */
  @CheckReturnValue
  public Expr<@Nullable Void> write(V value) {
    return ReducibleExpr.of(
        machine -> {
          Task task = Task.of(machine);
          task.locals = (task.locals == null ? KeyMap.EMPTY : task.locals).put(key, value);
          return null;
        });
  }

  @Override
  public String toString() {
    return key.toString();
  }
}

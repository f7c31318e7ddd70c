package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.core.Key;
import dev.segno.core.KeyMap;
import dev.segno.core.Node;
import dev.segno.internal.expr.ReducibleExpr;
import dev.segno.internal.support.NamedKey;
import dev.segno.internal.task.FiberTask;
import dev.segno.internal.task.Task;
import org.jspecify.annotations.Nullable;

/**
 * A variable that has a value of its own in each fiber, as a {@link ThreadLocal} has in each
 * thread.
 *
 * <pre>{@code
 * FiberLocal<String> role = FiberLocal.inheritable("role", "guest");
 * Expr<String> child = role.read().flatMap(seen -> role.write("robot").thenReturn(seen));
 * role.write("admin").then(Fiber.fork(child)).flatMap(Fiber::join).run(); // => admin
 * }</pre>
 *
 * <p>A write lasts until the fiber's next write. For a value that holds for one block of code, use
 * a {@link dev.segno.Parameter}. No continuation carries a fiber-local, and every run, also a
 * nested one, starts with the initial value.
 *
 * @param <V> the type of the value
 */
public final class FiberLocal<V extends @Nullable Object> {
  private final NamedKey key;
  private final V initial;

  private FiberLocal(NamedKey key, V initial) {
    this.key = key;
    this.initial = initial;
  }

  /**
   * Makes a variable that is {@code initial} in every new fiber.
   *
   * @param <V> the type of the value
   * @param name the name that messages show
   * @param initial the value in a fiber that has not written one
   * @return a variable that is unlike every other
   */
  public static <V extends @Nullable Object> FiberLocal<V> of(String name, V initial) {
    return new FiberLocal<>(new NamedKey(Key.Kind.MARK, "fiber-local", name), initial);
  }

  /**
   * Makes a variable whose value a new fiber takes over from the fiber that starts it. From then on
   * the two are apart: neither sees what the other writes.
   *
   * @param <V> the type of the value
   * @param name the name that messages show
   * @param initial the value in a fiber that has neither written nor inherited one
   * @return a variable that is unlike every other
   */
  public static <V extends @Nullable Object> FiberLocal<V> inheritable(String name, V initial) {
    return new FiberLocal<>(new FiberTask.InheritedKey(name), initial);
  }

  /**
   * Reads the variable.
   *
   * @return a program that gives the value that the current fiber has
   */
  @CheckReturnValue
  public Expr<V> read() {
    return ReducibleExpr.of(
        machine -> {
          KeyMap locals = Task.of(machine).locals;
          Object written = locals == null ? Key.ABSENT : locals.get(key);
          return Node.result(written == Key.ABSENT ? initial : written);
        });
  }

  /**
   * Changes the value for the current fiber alone.
   *
   * @param value the new value
   * @return a program that writes the value
   */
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

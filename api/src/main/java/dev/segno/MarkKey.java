package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.JavaCallExpr;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.marks.MarkExpr;
import dev.segno.internal.marks.MarkView;
import dev.segno.internal.support.NamedKey;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A key for marks, which are values that a running program attaches to its own call frames.
 *
 * <pre>{@code
 * MarkKey<String> step = MarkKey.named("step");
 * Expr<List<String>> inner = step.with("inner", step.all());
 * step.with("outer", inner.map(marks -> marks)).run(); // => [inner, outer]
 * step.with("outer", inner).run(); // => [inner]
 * }</pre>
 *
 * <p>A mark lasts until its frame returns. A frame has at most one mark for a key, so a mark that
 * is set as the last action of a frame (in tail position) replaces the one before it. A loop that
 * sets marks therefore does not grow. Lookups pass through every prompt, and stop at the start of a
 * fiber.
 *
 * @param <V> the type of the marks
 */
public final class MarkKey<V extends @Nullable Object> {
  final NamedKey key;

  private final Expr<Optional<V>> first =
      new JavaCallExpr<>() {
        @Override
        public Object reduce(Machine machine) {
          return MarkView.optional(machine.mark(key));
        }
      };

  /** Tells the marks of users from parameters and from Segno's own. */
  static final class Name extends NamedKey {
    Name(String name) {
      super(Key.Kind.MARK, "mark key", name);
    }
  }

  private MarkKey(String name) {
    key = new Name(name);
  }

  /**
   * Makes a new key, unlike every other.
   *
   * @param <V> the type of the marks
   * @param name what messages call the key
   * @return the key
   */
  public static <V extends @Nullable Object> MarkKey<V> named(String name) {
    return new MarkKey<>(name);
  }

  /**
   * Marks the current frame, and runs a body in that frame (in tail position).
   *
   * @param <T> the type of the body's value
   * @param value the mark, which replaces the one that the frame has for this key
   * @param body the program that sees the mark
   * @return a program that gives the body's value, and raises what the body raises
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> with(V value, Expr<? extends T> body) {
    return new MarkExpr<>(key, value, body);
  }

  /**
   * Reads the innermost mark for this key, in amortised constant time at any depth.
   *
   * @return a program that gives the mark; empty if there is none, or if it is null
   */
  @CheckReturnValue
  public Expr<Optional<V>> first() {
    return first;
  }

  /**
   * Reads every mark for this key.
   *
   * @return a program that gives an unmodifiable list of the marks, innermost first
   */
  @CheckReturnValue
  public Expr<List<V>> all() {
    return new JavaCallExpr<>() {
      @Override
      public Object reduce(Machine machine) {
        return MarkView.of(machine).all(key);
      }
    };
  }

  /**
   * Reads the mark of the current frame alone, which is the one that {@link #with} would replace.
   *
   * @param <T> the type of the receiver's value
   * @param receiver gets the mark, or empty if the frame has none or a null one; its program runs
   *     in the same frame
   * @return a program that gives the receiver's value, and raises what the receiver raises
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> immediate(
      Fn<Optional<V>, ? extends Expr<? extends T>> receiver) {
    Objects.requireNonNull(receiver, "receiver");
    return PrimitiveExpr.of(
        machine -> {
          Optional<V> mark = MarkView.optional(machine.immediateMark(key));
          return Casts.returned(receiver.apply(mark), "The receiver of immediate");
        });
  }

  @Override
  public String toString() {
    return key.toString();
  }
}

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
 * A key for continuation marks: values attached to the frames of a running program. A frame has at
 * most one mark for a key, so a mark that is set in tail position replaces the one before it.
 * Lookups pass through every prompt. A null mark reads as empty where an {@code Optional} is due.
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

  private MarkKey(String name) {
    key = new NamedKey(Key.Kind.MARK, "mark key", name);
  }

  /** A new key, unlike every other. The name is for messages only. */
  public static <V extends @Nullable Object> MarkKey<V> named(String name) {
    return new MarkKey<>(name);
  }

  /** Marks the current frame with {@code value}, and runs {@code body} in tail position. */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> with(V value, Expr<? extends T> body) {
    return new MarkExpr<>(key, value, body);
  }

  /** The innermost mark, in amortised constant time at any depth. */
  @CheckReturnValue
  public Expr<Optional<V>> first() {
    return first;
  }

  /** All the marks, innermost first. */
  @CheckReturnValue
  public Expr<List<V>> all() {
    return new JavaCallExpr<>() {
      @Override
      public Object reduce(Machine machine) {
        return MarkView.of(machine).all(key);
      }
    };
  }

  /** Calls {@code receiver}, in tail position, with the mark of the current frame alone. */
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

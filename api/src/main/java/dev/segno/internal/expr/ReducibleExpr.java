package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Operation;
import dev.segno.core.Pure;
import dev.segno.core.Reducible;
import dev.segno.core.Thrown;
import dev.segno.core.Transition;
import org.jspecify.annotations.Nullable;

/** A {@link Reducible} that is an {@link Expr}. */
public abstract class ReducibleExpr<T extends @Nullable Object> extends Reducible
    implements ExprNode<T> {
  private static final Operation REDUCE =
      new Operation() {
        @Override
        public @Nullable Object apply(Machine machine, @Nullable Object step) throws Exception {
          return ((Reducible) step).reduce(machine);
        }

        @Override
        public Kind kind(@Nullable Object step) {
          return ((Node) step).kind();
        }

        @Override
        public @Nullable Object code(@Nullable Object step) {
          return ((Node) step).code();
        }
      };

  protected ReducibleExpr() {}

  /**
   * The node that runs {@code code}, with every handler in its segment. A subclass is quicker,
   * since it saves an object and a call, but it has to heed {@link Machine#provisional} for itself.
   */
  public static <T extends @Nullable Object> ReducibleExpr<T> of(Transition code) {
    return new ReducibleExpr<>() {
      @Override
      public @Nullable Object reduce(Machine machine) throws Exception {
        return machine.provisional == null ? code.apply(machine) : this;
      }

      @Override
      public Object code() {
        return code.getClass();
      }
    };
  }

  @Override
  public final @Nullable Object call(Object running, int levels) {
    Machine machine = (Machine) running;
    try {
      return machine.isAlert() ? this : Pure.unwrap(reduce(machine));
    } catch (Throwable failure) {
      return Thrown.byJava(failure);
    }
  }

  @Override
  public <U extends @Nullable Object> Expr<U> map(Fn<? super T, ? extends U> fn) {
    return new MapExpr<>(REDUCE, this, fn);
  }

  @Override
  public <U extends @Nullable Object> Expr<U> flatMap(
      Fn<? super T, ? extends Expr<? extends U>> fn) {
    return new FlatMapExpr<>(REDUCE, this, fn);
  }

  /** A subclass that does not say more still shows no internal class name. */
  @Override
  public String toString() {
    return "Expr";
  }
}

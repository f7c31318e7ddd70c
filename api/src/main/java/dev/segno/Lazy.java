package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Node;
import dev.segno.core.ThreadContext;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.lazy.LazyState;
import org.jspecify.annotations.Nullable;

/**
 * A program that runs when it is first forced, and then keeps its value or its failure.
 *
 * <pre>{@code
 * AtomicInteger runs = new AtomicInteger();
 * Lazy<Integer> once = Lazy.of(Expr.call(runs::incrementAndGet));
 * once.force().zip(once.force(), Integer::sum).run(); // => 2
 * runs.get(); // => 1
 * }</pre>
 *
 * <p>The program runs with the parameter bindings of the place where the {@code Lazy} was made. It
 * sees no prompt, mark or handler of whoever forces it. Fibers that force a {@code Lazy} before it
 * has an outcome each run the program; the first outcome wins, and they all get that one.
 *
 * @param <T> the type of the value
 */
public final class Lazy<T extends @Nullable Object> {
  private final LazyState<T> promise;

  private Lazy(LazyState<T> promise) {
    this.promise = promise;
  }

  /**
   * Delays a program, with the parameter bindings that the calling Java code sees now.
   *
   * @param <T> the type of the value
   * @param computation the program to run at the first {@link #force}
   * @return a {@code Lazy} that has not been forced
   */
  public static <T extends @Nullable Object> Lazy<T> of(Expr<? extends T> computation) {
    Node body = Casts.node(computation, "computation");
    return new Lazy<>(new LazyState<>(body, ThreadContext.current().context().snapshot()));
  }

  /**
   * Gives the value, and first computes it if no outcome is known yet. A force that is the last
   * action of another {@code Lazy} takes no space, so a chain of them may have any length.
   *
   * @return a program that gives the value, or raises the computation's original failure
   */
  @CheckReturnValue
  public Expr<T> force() {
    return promise;
  }

  /** Says whether there is a value or a failure yet. It forces nothing. */
  @Override
  public String toString() {
    return "lazy (" + promise.status() + ")";
  }
}

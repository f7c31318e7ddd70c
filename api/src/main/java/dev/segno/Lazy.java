package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Node;
import dev.segno.core.ThreadContext;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.lazy.LazyState;
import org.jspecify.annotations.Nullable;

/**
 * A computation that runs when it is first forced, and keeps its value or failure.
 *
 * <p>It runs with the parameter bindings of the place where it was made, and sees no prompt, mark
 * or handler of whoever forces it. Fibers that force it before it has an outcome each run it; the
 * first outcome wins, and they all get that one. A force in tail position of another takes no
 * space.
 */
public final class Lazy<T extends @Nullable Object> {
  private final LazyState<T> promise;

  private Lazy(LazyState<T> promise) {
    this.promise = promise;
  }

  /** Delays {@code computation}, with the bindings that the calling Java code sees now. */
  public static <T extends @Nullable Object> Lazy<T> of(Expr<? extends T> computation) {
    Node body = Casts.node(computation, "computation");
    return new Lazy<>(new LazyState<>(body, ThreadContext.current().context().snapshot()));
  }

  /** Gives the value, or raises the original failure, computing it if need be. */
  @CheckReturnValue
  public Expr<T> force() {
    return promise;
  }
}

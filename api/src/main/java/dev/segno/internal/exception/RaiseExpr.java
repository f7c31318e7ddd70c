package dev.segno.internal.exception;

import dev.segno.core.Machine;
import dev.segno.core.Raise;
import dev.segno.internal.expr.PrimitiveExpr;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code raise} and {@code raiseContinuable}. */
public final class RaiseExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  private final Throwable failure;
  private final boolean continuable;

  public RaiseExpr(Throwable failure, boolean continuable) {
    this.failure = Objects.requireNonNull(failure, "failure");
    this.continuable = continuable;
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    return Raise.raise(machine, failure, continuable);
  }

  @Override
  public String toString() {
    return "Expr[raise " + failure.getClass().getName() + "]";
  }
}

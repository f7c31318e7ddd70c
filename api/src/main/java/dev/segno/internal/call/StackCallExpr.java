package dev.segno.internal.call;

import dev.segno.core.Machine;
import dev.segno.internal.expr.PrimitiveExpr;
import org.jspecify.annotations.Nullable;

/** A program that is no woven call, but that an await can run on the JVM stack as if it were. */
public abstract class StackCallExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  protected StackCallExpr() {}

  /**
   * Runs this program for a woven caller, and leaves the machine's continuation as it was. It gives
   * the value, or else a result that the caller must wait for, which may raise a failure.
   *
   * @param levels how many more calls may be nested on the JVM stack
   */
  public abstract @Nullable Object call(Machine machine, int levels);
}

package dev.segno.internal.call;

import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Thrown;
import org.jspecify.annotations.Nullable;

/** A call of a woven method that stands at its start or at an await, with its live locals. */
public abstract class CallFrame extends Frame {
  protected CallFrame() {}

  protected CallFrame(Frame next) {
    super(next);
  }

  /** The method and line of this point, for logical stack traces. */
  protected abstract StackTraceElement location();

  /** Whether a catch clause around this point takes {@code failure}. */
  protected boolean catches(Throwable failure) {
    return false;
  }

  /** Runs the body from a point inside a try statement. What it throws comes out of this call. */
  public abstract @Nullable Object resumeInTry(
      Machine machine, @Nullable Object value, Object tries) throws Exception;

  public final boolean hasClauseFor(Throwable failure) {
    return catches(failure);
  }

  @Override
  public final StackTraceElement traceElement() {
    return location();
  }

  public static Object awaited(@Nullable Object expr) {
    if (expr == null) {
      throw new NullPointerException("await() was called on null, where an Expr is due.");
    }
    return expr;
  }

  /** Evaluates {@code expr} as far as it goes without a frame, and gives a result. */
  protected static @Nullable Object attemptWithoutFrame(@Nullable Object expr, Object machine) {
    Node node = (Node) awaited(expr);
    try {
      return ((Machine) machine).attemptWithoutFuel(node);
    } catch (Throwable failure) {
      // Raised by the machine, so that handlers and traces find the awaiting method in place.
      return Thrown.byJava(failure);
    }
  }
}

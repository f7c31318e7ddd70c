package dev.segno.internal.direct;

import dev.segno.Expr;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Pending;
import dev.segno.internal.call.CallFrame;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.PrimitiveExpr;
import org.jspecify.annotations.Nullable;

/**
 * The machine's side of {@link dev.segno.direct.Activation}. Each call of such a method goes
 * through the machine, and each await that is not trivial takes a new frame on the heap. This class
 * keeps its name and its protected methods, because the public class inherits them.
 */
public abstract class WovenFrame extends CallFrame {
  protected WovenFrame(@Nullable Object machine) {
    super(machine == null ? Frame.END : ((Machine) machine).frames());
  }

  protected abstract @Nullable Object run(
      Object machine, @Nullable Object value, @Nullable Object tries) throws Exception;

  @Override
  public final Object resume(Machine machine, @Nullable Object value) throws Exception {
    return resumeInTry(machine, value, null);
  }

  @Override
  public final Object resumeInTry(Machine machine, @Nullable Object value, @Nullable Object tries)
      throws Exception {
    Object next = run(machine, value, tries);
    return next != null
        ? next
        : Casts.returned(null, location().getClassName() + "." + location().getMethodName());
  }

  @Override
  public final Object code() {
    return location();
  }

  protected final Expr<?> asProgram() {
    return new PrimitiveExpr<>() {
      @Override
      public Object execute(Machine machine) throws Exception {
        return resume(machine, null);
      }

      @Override
      public Object code() {
        return WovenFrame.this.getClass();
      }
    };
  }

  protected static @Nullable Object tryInPlace(@Nullable Expr<?> expr, Object machine) {
    // These methods spend no fuel of their own in a loop.
    return ((Machine) machine).spendOrRefill() ? attemptWithoutFrame(expr, machine) : awaited(expr);
  }

  protected static boolean needsMachine(@Nullable Object result) {
    return result instanceof Pending;
  }

  protected final Object pushFor(Object result, Object machine) {
    ((Machine) machine).push(this);
    return result;
  }
}

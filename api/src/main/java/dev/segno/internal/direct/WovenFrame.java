package dev.segno.internal.direct;

import dev.segno.Expr;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Pure;
import dev.segno.core.Thrown;
import dev.segno.internal.expr.Casts;
import org.jspecify.annotations.Nullable;

/**
 * The machine's side of {@link dev.segno.direct.Activation}, which describes the abstract methods.
 * Outside a try statement the activation is itself the frame, so an await allocates nothing else.
 */
public abstract class WovenFrame extends Frame {
  protected WovenFrame(@Nullable Object machine) {
    super(machine == null ? Frame.END : ((Machine) machine).frames());
  }

  protected abstract @Nullable Object run(
      Object machine, @Nullable Object value, @Nullable Object tries) throws Exception;

  protected abstract StackTraceElement location();

  protected abstract boolean catches(Throwable failure);

  /** Calls and returns between woven methods take the run loop's steps here, without its tests. */
  @Override
  public final Object resume(Machine machine, @Nullable Object value) throws Exception {
    WovenFrame frame = this;
    Object input = value;
    while (true) {
      Object result = frame.resume(machine, input, null);
      if (result instanceof WovenCall<?> call && machine.spend()) {
        frame = call.start;
        input = null;
      } else if (result instanceof Pure pure
          && machine.frames() instanceof WovenFrame caller
          && machine.spend()) {
        machine.push(caller.next);
        frame = caller;
        input = pure.value;
      } else {
        return result;
      }
    }
  }

  final Object resume(Machine machine, @Nullable Object value, @Nullable Tries tries)
      throws Exception {
    Object next = run(machine, value, tries);
    return next != null ? next : Casts.returned(null, methodName());
  }

  @Override
  public final StackTraceElement traceElement() {
    return location();
  }

  protected final Expr<?> asProgram() {
    return new WovenCall<>(this);
  }

  protected final Object pushFor(Object result, Object machine) {
    ((Machine) machine).push(this);
    return result;
  }

  protected static @Nullable Object tryInPlace(@Nullable Expr<?> expr, Object machine) {
    Node node = (Node) awaited(expr);
    try {
      return ((Machine) machine).attempt(node);
    } catch (Throwable failure) {
      // Raised by the machine, so that handlers and traces find the awaiting method in place.
      return Thrown.byJava(failure);
    }
  }

  protected static boolean needsMachine(@Nullable Object result) {
    return result instanceof Node;
  }

  static Object awaited(@Nullable Object expr) {
    if (expr == null) {
      throw new NullPointerException("await() was called on null, where an Expr is due.");
    }
    return expr;
  }

  private String methodName() {
    StackTraceElement place = location();
    return place.getClassName() + "." + place.getMethodName();
  }

  @Override
  public Object code() {
    return location();
  }
}

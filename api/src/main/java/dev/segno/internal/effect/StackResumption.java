package dev.segno.internal.effect;

import dev.segno.core.Frame;
import dev.segno.core.Leaving;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.core.Thrown;
import dev.segno.internal.call.Spill;
import dev.segno.internal.call.StackFrame;
import dev.segno.internal.control.CapturedContinuation;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@code k.resume(value).await()} on the JVM stack, so that the awaiting method needs no
 * frame. It equals {@link CapturedContinuation#resume}, and {@code StackResumptionTest} holds the
 * two together.
 *
 * <pre>
 * JVM stack:  resumed woven code  -&gt;  this class  -&gt;  awaiting method  -&gt;  its callers
 * machine:    captured frames     -&gt;  [handler]   -&gt;  (their frames are missing)
 * </pre>
 *
 * <p>With those frames missing, the handler's segment is only provisional. It is left again before
 * the awaiting method goes on, in one of three ways:
 *
 * <pre>
 * the resumed code               and then
 * returns                        the return clause runs, on the JVM stack
 * performs to this handler       that effect's clause runs, on the JVM stack
 * needs anything else            all the calls become frames, and the handler is entered anew
 * </pre>
 */
public final class StackResumption {
  /**
   * A resumption counts as this many woven calls, although it takes the stack of only two. If more
   * than about five are nested, returning through them all is slower than the machine's frames.
   */
  private static final int LEVELS = 24;

  private StackResumption() {}

  /** Whether {@link #run} may stand for the resumption. If so, that has been paid for. */
  public static boolean applies(CapturedContinuation rest, Machine machine, int levels) {
    // The mask of an answer clause would keep the provisional segment.
    return rest.soleDelimiter() instanceof HandlerDelimiter handler
        && !handler.hasAnswers()
        && rest.frames instanceof StackFrame
        && levels > LEVELS
        && machine.watched() == null
        && machine.outlet == null
        && machine.spendOrRefill();
  }

  /** Gives the value of the resumption, or else a result that the caller must wait for. */
  public static @Nullable Object run(
      CapturedContinuation rest, @Nullable Object value, Machine machine, int levels) {
    Segment outside = machine.segment();
    Object result;
    try {
      rest.enterSoleDelimiter(machine);
      result = runInside(machine, value, levels - LEVELS);
    } catch (Throwable failure) {
      if (machine.segment() != outside) {
        machine.leave();
      }
      return Thrown.byJava(failure);
    }
    return StackFrame.afterTailCalls(result, machine, levels - LEVELS);
  }

  private static @Nullable Object runInside(Machine machine, @Nullable Object value, int levels)
      throws Exception {
    Frame top = machine.frames();
    Object result = value;
    do {
      result = ((StackFrame) top).resumeShared(machine, result, levels);
      result = StackFrame.afterTailCalls(result, machine, levels);
      top = top.next;
    } while (!(result instanceof Node) && top instanceof StackFrame && machine.spendOrRefill());

    if (!(result instanceof Node) && top == Frame.END && machine.spendOrRefill()) {
      return machine.leave().onReturn(machine, result);
    }
    Object pending = result instanceof Spill spill ? spill.pending() : result;
    if ((pending instanceof Leaving leaving ? leaving.exit : pending) instanceof InvokeClause invoke
        && invoke.isHandledBy(machine.segment())
        && machine.spendOrRefill()) {
      machine.push(result instanceof Spill spill ? spill.linkOnto(top, machine) : top);
      return invoke.execute(machine);
    }
    return Spill.under(machine.leave(), top, result);
  }
}

package dev.segno.internal.effect;

import dev.segno.core.Frame;
import dev.segno.core.Leaving;
import dev.segno.core.Machine;
import dev.segno.core.Pending;
import dev.segno.core.Reducible;
import dev.segno.core.Thrown;
import dev.segno.direct.Callee;
import dev.segno.internal.call.Spill;
import dev.segno.internal.call.StackFrame;
import dev.segno.internal.call.WovenCall;
import dev.segno.internal.control.CapturedContinuation;
import dev.segno.internal.expr.ValueExpr;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@code k.resume(value).await()} on the JVM stack, so that the awaiting method needs no
 * frame. It equals {@link CapturedContinuation#resume}, and {@code StackResumptionTest} holds the
 * two together.
 *
 * <pre>
 * JVM stack:  resumed woven code  -&gt;  this class  -&gt;  awaiting method  -&gt;  its callers
 * machine:                            provisional     (their frames are missing)
 * </pre>
 *
 * <p>The captured frames stay off the machine, and the handler gets no segment. The machine only
 * notes it as provisional, so that a perform finds it first. That note is gone before any clause
 * runs, or the awaiting method goes on:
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
    // An answer clause needs its handler's segment, to look up its own effects from there.
    return rest.soleDelimiter instanceof HandlerDelimiter handler
        && !handler.hasAnswers()
        && rest.frames instanceof StackFrame
        && levels > LEVELS
        && machine.watched() == null
        && machine.outlet == null
        && machine.provisional == null
        && machine.spendOrRefill();
  }

  /** Gives the value of the resumption, or else a result that the caller must wait for. */
  public static @Nullable Object run(
      CapturedContinuation rest, @Nullable Object value, Machine machine, int levels) {
    HandlerDelimiter handler = (HandlerDelimiter) rest.soleDelimiter;
    Frame top = rest.frames;
    Object result = value;
    int left = levels - LEVELS;
    try {
      rest.markResumed();
      machine.provisional = handler;
      try {
        do {
          result = ((StackFrame) top).proceed(machine, result, left);
          top = top.next;
        } while (!(result instanceof Pending)
            && top instanceof StackFrame
            && machine.spendOrRefill());
      } finally {
        machine.provisional = null;
      }
      return afterLeaving(handler, top, result, machine, left);
    } catch (Throwable failure) {
      return Thrown.byJava(failure);
    }
  }

  /** Runs the clause that {@code result} calls for, with {@code top} still waiting inside. */
  private static @Nullable Object afterLeaving(
      HandlerDelimiter handler, Frame top, @Nullable Object result, Machine machine, int levels)
      throws Exception {
    if (!(result instanceof Pending) && top == Frame.END && machine.spendOrRefill()) {
      return onStack(handler.onReturn(machine, result), machine, levels);
    }
    Frame frames = top;
    Object rest = result;
    Object pending = result;
    if (result instanceof Frame list) {
      Spill.Linked linked = Spill.link(list, top);
      frames = linked.top();
      rest = linked.end();
      pending = linked.end().pending();
    }
    if ((pending instanceof Leaving leaving ? leaving.exit : pending)
        instanceof InvokeClause invoke) {
      Clause clause = invoke.clauseIn(handler);
      if (clause != null && machine.spendOrRefill()) {
        return onStack(invoke.handleWith(handler, clause, frames, machine), machine, levels);
      }
    }
    return Spill.under(handler, frames, rest);
  }

  /** Runs what a clause has given. A resumption is left to the machine, since it is a tail call. */
  private static @Nullable Object onStack(@Nullable Object result, Machine machine, int levels) {
    if (result instanceof ValueExpr<?> known) {
      return known.call(machine, levels);
    }
    return result instanceof WovenCall<?> || result instanceof Reducible
        ? ((Callee) StackFrame.startOf(result)).call(machine, levels)
        : result;
  }
}

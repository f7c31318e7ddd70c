package dev.segno.internal.call;

import dev.segno.Expr;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Pending;
import dev.segno.core.Reducible;
import dev.segno.core.Thrown;
import org.jspecify.annotations.Nullable;

/**
 * The machine's side of {@link dev.segno.direct.Invocation}. Woven methods call each other on the
 * JVM stack, and a call becomes a frame only when something inside it has to wait for the machine.
 *
 * <pre>
 * a body gives         because it                          and its caller
 * a value              has returned                        goes on
 * a frame              has suspended: see Spill            adds its own frame, and returns that
 * a node               ends with a tail call               runs it, or suspends for it
 * </pre>
 *
 * <p>A body that was resumed from a frame which no continuation shares suspends into that same
 * frame, and leaves it where it is. Then {@link #waitsAgain} is true, whatever the body gives.
 */
public abstract class StackFrame extends CallFrame {

  private record Site(Class<?> method, int number) {}

  /** 0 at the start of the method, and otherwise the number of the await. */
  private char site;

  /** Whether the body is running from this frame, and may suspend into it again. */
  private boolean isFree;

  /** The store of {@code inside} needs no barrier of the collector, because it is made here. */
  protected StackFrame(int site, @Nullable Object inside) {
    this.next = (Frame) inside;
    this.site = (char) site;
  }

  /** Runs the body from this point, with {@code value} as the result of the await. */
  protected abstract @Nullable Object run(
      Object machine, @Nullable Object value, @Nullable Object tries, int levels) throws Exception;

  public final int site() {
    return site;
  }

  public static Object startOf(Object expr) {
    return expr instanceof WovenCall<?> call ? call.start : expr;
  }

  protected final Expr<?> asProgram() {
    return new WovenCall<>(this);
  }

  protected static boolean claim(@Nullable StackFrame resumed, int site) {
    if (resumed == null || !resumed.isFree) {
      return false;
    }
    resumed.site = (char) site;
    return true;
  }

  protected final Object waitFor(Object pending) {
    if (isFree) {
      isFree = false;
      return pending;
    }
    return this;
  }

  protected static Frame asList(Object pending) {
    return pending instanceof Frame list ? list : Spill.waitingFor(pending);
  }

  /**
   * What a caller gets for the {@code result} of a body, whose tail calls run at {@code levels}.
   */
  public static @Nullable Object afterTailCalls(
      @Nullable Object result, Object machine, int levels) {
    return result instanceof WovenCall<?>
        ? runTailCalls(result, (Machine) machine, levels)
        : result;
  }

  /**
   * What a body gives for a tail call. One that needs no frame runs now, where the JIT knows it.
   */
  protected static @Nullable Object inTailPosition(Object expr, Object machine) {
    return expr instanceof Reducible ? attemptWithoutFrame(expr, machine) : expr;
  }

  /** Runs the tail calls that {@code first} starts, in a loop, so that they take no space. */
  private static @Nullable Object runTailCalls(Object first, Machine machine, int levels) {
    Object result = first;
    while (result instanceof WovenCall<?> call && machine.spendOrRefill()) {
      result = call.start.runCatching(machine, null, levels);
    }
    return result;
  }

  private @Nullable Object runCatching(Machine machine, @Nullable Object value, int levels) {
    try {
      return run(machine, value, null, levels);
    } catch (Throwable failure) {
      return Thrown.byJava(failure);
    }
  }

  /** Runs the body from this point, and then its tail calls. */
  public final @Nullable Object proceed(Machine machine, @Nullable Object value, int levels) {
    return afterTailCalls(runCatching(machine, value, levels), machine, levels);
  }

  /** Whether this frame is in no captured continuation. If so, use {@link #resumeOwned}. */
  public final boolean isOwnedBy(Machine machine) {
    return depth > machine.sharedDepth();
  }

  /** Resumes a frame that the body may suspend into again. Ask {@link #waitsAgain} afterwards. */
  public final @Nullable Object resumeOwned(Machine machine, @Nullable Object value, int levels) {
    isFree = true;
    return runCatching(machine, value, levels);
  }

  public final boolean waitsAgain() {
    return !isFree;
  }

  /** Resumes a frame that may be shared, and so stays as it is. */
  public final @Nullable Object resumeShared(Machine machine, @Nullable Object value, int levels) {
    return runCatching(machine, value, levels);
  }

  @Override
  public final @Nullable Object resume(Machine machine, @Nullable Object value) {
    return returnTo(this, machine, value, machine.stackLevels());
  }

  /**
   * Returns {@code value} to {@code first}, and on from one woven frame to the next. These are the
   * run loop's steps without its tests, so the machine's top frame is stored only if it has
   * changed.
   */
  public static @Nullable Object returnTo(
      StackFrame first, Machine machine, @Nullable Object value, int levels) {
    StackFrame frame = first;
    Object result = value;
    while (true) {
      boolean owned = frame.isOwnedBy(machine);
      if (owned) {
        frame.isFree = true;
      }
      result = frame.runCatching(machine, result, levels);
      if (result instanceof Pending) {
        return leaveStack(owned && frame.waitsAgain() ? frame : frame.next, result, machine);
      }
      if (!(frame.next instanceof StackFrame caller && machine.spendOrRefill())) {
        machine.push(frame.next);
        return result;
      }
      frame = caller;
    }
  }

  private static @Nullable Object leaveStack(Frame top, Object pending, Machine machine) {
    if (pending instanceof Frame list) {
      return Spill.finishOn(top, list, machine);
    }
    if (machine.frames() != top) {
      machine.push(top);
    }
    return pending;
  }

  @Override
  public final @Nullable Object resumeInTry(Machine machine, @Nullable Object value, Object tries)
      throws Exception {
    return Spill.finish(run(machine, value, tries, machine.stackLevels()), machine);
  }

  @Override
  public final Object code() {
    return new Site(getClass(), site);
  }
}

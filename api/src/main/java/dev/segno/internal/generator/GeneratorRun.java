package dev.segno.internal.generator;

import dev.segno.ContinuationViolation;
import dev.segno.ControlException;
import dev.segno.core.BindFrame;
import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Pending;
import dev.segno.core.Segment;
import dev.segno.core.ThreadContext;
import dev.segno.core.Thrown;
import dev.segno.internal.call.Spill;
import dev.segno.internal.call.StackFrame;
import dev.segno.internal.control.FinalExit;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.run.Run;
import dev.segno.internal.support.LeakWarning;
import dev.segno.internal.task.Limits;
import dev.segno.internal.task.Task;
import org.jspecify.annotations.Nullable;

/**
 * The run behind a cursor or coroutine. By definition it is {@code each} with a consumer that
 * pauses the machine. If the yield leaves no wind or barrier, nothing can tell whether the
 * generator was set aside, so the machine just pauses as it stands, however deep it is.
 *
 * <p>A generator that holds nothing is <em>bare</em>: no Java code can tell whether it is the
 * thread's context. Each element then takes the first of these ways that applies.
 *
 * <pre>
 * resumeBare     woven frames run or return, until one of them waits again in a yield
 * spillBare      new woven frames come on the way to the yield
 * runBindsBare   only binds, and steps that need no frame, lie on the way
 * takeLongWay    anything else happens, so the machine takes over from there
 * </pre>
 */
public class GeneratorRun {

  /** Leaves the whole continuation. The run fails only if a cleanup does. */
  private static final class CloseExit extends FinalExit {
    @Override
    public @Nullable Object start(Machine machine) throws Exception {
      return unwind(machine, machine.root);
    }

    @Override
    protected @Nullable Object arrive(Machine machine) {
      return Task.of(machine).finish(null, report(null));
    }
  }

  /**
   * A generator that needs the machine for every element would lose by trying to be bare each time.
   */
  private static final byte LONG_WAYS_AFTER_BARE = 8;

  private final YieldKey key;
  final Run run;

  /** Exact for the body itself. Two threads at once are caught only most of the time. */
  private boolean busy;

  private final Machine machine;

  /** The yield of this run's sink or port. */
  public final Yield yielding;

  // If the next element may take the short way: on which thread.
  private @Nullable Thread bareOn;
  private @Nullable ThreadContext bareContext;

  /** A bare generator with more frames than this has to have its depth checked again. */
  private int checkedDepth;

  /** What ended the short way halfway through an element. The next advance raises it. */
  private @Nullable VirtualMachineError unraised;

  private byte longWaysLeft;

  private boolean closing;

  /** Whether the machine has paused in the consumer, with the generator set aside. */
  private boolean inConsumer;

  private @Nullable LeakWarning leakWarning;
  private boolean holdsCleanup;

  @SuppressWarnings("this-escape") // The run and the yield only store it.
  public GeneratorRun(YieldKey key) {
    this.key = key;
    run = new Run(this, false);
    machine = run.machine;
    yielding = new Yield(key, this);
  }

  /** The run that {@code machine} belongs to, if yields to {@code key} go to that run. */
  static @Nullable GeneratorRun of(Machine machine, YieldKey key) {
    return machine.host instanceof Run run
            && run.driver instanceof GeneratorRun own
            && own.key == key
        ? own
        : null;
  }

  /** Claims the right to advance, close or copy it, which {@link #release} gives back. */
  public void acquire() {
    if (busy) {
      throw new ControlException(
          "This "
              + key.owner
              + " is already running: it was advanced or closed from inside its own body, or from"
              + " two threads at once. Use it from one place at a time.");
    }
    busy = true;
  }

  public void release() {
    busy = false;
  }

  /** Goes on with the result {@code input}. Says whether it has yielded; if not, it has ended. */
  public boolean advance(@Nullable Object input) {
    if (machine.outlet != null) {
      bareOn = null;
      machine.outlet = null;
      longWaysLeft = LONG_WAYS_AFTER_BARE;
    }
    Object start = inConsumer ? new PausedGenerator.Reply(input) : input;
    if (unraised != null && !closing) {
      start = Thrown.byJava(unraised);
      unraised = null;
    }
    inConsumer = false;
    run.drive(start);
    if (run.hasFinished()) {
      stopWatching();
      if (run.failure() != null) {
        throw Run.unchecked(run.failure());
      }
      return false;
    }
    if (holdsCleanup != hasCleanupPending()) {
      updateWarning();
    }
    if (longWaysLeft > 0) {
      longWaysLeft--;
    } else if (!inConsumer) {
      becomeBareIfPossible();
    }
    return true;
  }

  private void becomeBareIfPossible() {
    Frame top = machine.frames();
    ThreadContext thread =
        top instanceof StackFrame || top instanceof BindFrame ? run.threadIfBare() : null;
    checkedDepth = thread == null ? 0 : machine.checkDepthAhead();
    if (checkedDepth > 0) {
      bareOn = Thread.currentThread();
      bareContext = thread;
      machine.outlet = yielding;
    }
  }

  /**
   * Whether {@link #advanceBare} may stand for {@link #acquire}, {@code advance(null)} and {@link
   * #release}.
   */
  protected final boolean isBare() {
    return bareOn == Thread.currentThread() && bareContext.isUnoccupied();
  }

  /** Resumes the frames with nothing around them, and takes the long way for all but a yield. */
  protected final boolean advanceBare() {
    ThreadContext thread = bareContext;
    thread.isIdle = false;
    busy = true;
    try {
      return (machine.frames() instanceof StackFrame top && top.isOwnedBy(machine))
          ? resumeBare(top)
          : runBindsBare();
    } catch (VirtualMachineError fatal) {
      bareOn = null;
      unraised = fatal; // There may be no room for a call.
      throw fatal;
    } finally {
      busy = false;
      thread.isIdle = true;
    }
  }

  /**
   * Equals {@link StackFrame#returnTo}. The machine is this run's alone, so returns need no fuel.
   * Nor do they look for an alert, since the next await does.
   */
  private boolean resumeBare(StackFrame top) {
    Machine own = machine;
    own.renewFuel();
    Object result = null;
    for (StackFrame frame = top; ; ) {
      result = frame.resumeOwned(own, result, Limits.STACK_LEVELS);
      if (result == Machine.PAUSED && frame.waitsAgain()) {
        if (frame != top) {
          own.push(frame);
        }
        return true;
      }
      if (result instanceof Pending
          || !(frame.next instanceof StackFrame caller && caller.isOwnedBy(own))) {
        return spillBare(frame.waitsAgain() ? frame : frame.next, result);
      }
      frame = caller;
    }
  }

  private boolean spillBare(Frame base, @Nullable Object result) {
    if (!(result instanceof Frame list)) {
      machine.push(base);
      return result == Machine.PAUSED || takeLongWay(result);
    }
    Spill.Linked linked = Spill.link(list, base);
    machine.pushUnshared(base, linked.top());
    return (linked.end() == Spill.PAUSE && linked.top().depth <= checkedDepth)
        || takeLongWay(Spill.finish(linked.end(), machine));
  }

  private boolean runBindsBare() {
    try {
      machine.proceed(null);
    } catch (Throwable fatal) {
      machine.setControl(Thrown.byJava(fatal));
    }
    Object rest = machine.control(); // A yield leaves none.
    machine.setControl(null);
    return rest == null || takeLongWay(rest);
  }

  private boolean takeLongWay(@Nullable Object result) {
    bareContext.isIdle = true; // The long way counts itself among the nested runs.
    return advance(result);
  }

  /** Says where the body came from, and whether it has ended. */
  @Override
  public String toString() {
    return key.owner + " from " + LeakWarning.authorOf(key.body) + (hasFinished() ? ", ended" : "");
  }

  public boolean hasFinished() {
    return run.hasFinished();
  }

  /** Gives the value of the latest yield once, so that a paused run does not keep it alive. */
  public @Nullable Object takeOutput() {
    Object taken = machine.output;
    machine.output = null;
    return taken;
  }

  /** The value that the body has ended with. */
  public @Nullable Object value() {
    return run.value();
  }

  /** Runs the pending cleanups. */
  public void close() {
    if (run.hasFinished()) {
      return;
    }
    closing = true;
    inConsumer = false;
    machine.output = null;
    // The shield keeps a cancellation from coming between here and the start of the exit.
    machine.enter(new Delimiter(Delimiter.SHIELD) {});
    advance(PrimitiveExpr.of(new CloseExit()::start));
  }

  public GeneratorRun copy() {
    Run.Saved saved = run.save();
    if (saved == null) {
      throw new ContinuationViolation(
          "Cannot copy a coroutine while it holds an open resource or a live fiber. Copy it before"
              + " they are opened, or after they have ended.");
    }
    GeneratorRun copy = new GeneratorRun(key);
    copy.run.becomeCopy(saved);
    copy.inConsumer = inConsumer;
    copy.updateWarning();
    return copy;
  }

  /** Whether the root is the only wind, barrier or boundary that a yield would come to. */
  boolean canPauseInPlace() {
    return machine.segment().obstacles == 1 && !closing;
  }

  Node pauseWith(@Nullable Object value) {
    machine.output = value;
    return run.stop(Task.Stop.YIELDED, null);
  }

  /**
   * The segment just inside the root, up to which a yield suspends; null if it cannot get there.
   */
  @Nullable Segment outermost() {
    Segment segment = machine.segment();
    while (!segment.delimiter.is(Delimiter.BOUNDARY) && segment.outer != machine.root) {
      segment = segment.outer;
    }
    return closing || segment.delimiter.is(Delimiter.BOUNDARY) ? null : segment;
  }

  Node consume(@Nullable Object value) {
    inConsumer = true;
    return pauseWith(value);
  }

  private boolean hasCleanupPending() {
    return machine.segment().cleanups > 0 || run.hasFibers();
  }

  private void updateWarning() {
    holdsCleanup = hasCleanupPending();
    if (leakWarning != null) {
      leakWarning.setPending(holdsCleanup);
    } else if (holdsCleanup) {
      String warning =
          "A "
              + key.owner
              + " from "
              + LeakWarning.authorOf(key.body)
              + " was dropped with a cleanup pending, which will never run. Read it to its end, or"
              + " close its cursor, stream or coroutine with try-with-resources. A for-each loop"
              + " closes it only in a method that has an await() or is marked @Direct.";
      leakWarning = new LeakWarning(this, () -> warning);
    }
  }

  private void stopWatching() {
    machine.output = null;
    if (leakWarning != null) {
      leakWarning.stop();
      leakWarning = null;
    }
  }
}

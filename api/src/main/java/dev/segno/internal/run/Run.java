package dev.segno.internal.run;

import dev.segno.UncheckedException;
import dev.segno.core.Context;
import dev.segno.core.Frame;
import dev.segno.core.KeyMap;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import dev.segno.core.ThreadContext;
import dev.segno.internal.support.Clock;
import dev.segno.internal.support.Logging;
import dev.segno.internal.support.StackRoom;
import dev.segno.internal.support.VirtualClock;
import dev.segno.internal.task.Cancellations;
import dev.segno.internal.task.Limits;
import dev.segno.internal.task.Root;
import dev.segno.internal.task.Scheduler;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.Traces;
import org.jspecify.annotations.Nullable;

/** A main task that runs on its caller's thread: a {@code run()}, a cursor or an engine. */
public final class Run extends Task {
  /** A whole continuation with the fiber-locals beside it, from which copies of a run are made. */
  public record Saved(Object identity, Slice continuation, @Nullable KeyMap locals) {}

  private static final int SHORTAGES_BEFORE_TEST = 64;

  /** The cursor or coroutine that this run belongs to, if any. */
  public final @Nullable Object driver;

  private final boolean metered;
  private @Nullable ThreadContext thread;
  private @Nullable Object identity;

  /** The thread's interrupt flag, which is held here so that it does not break the cleanups. */
  private boolean interrupted;

  private boolean heeded;

  /** How often its woven calls have used up their levels on the JVM stack. */
  private int levelShortages;

  private boolean hasDeepStack;

  /** Null unless this is the run of {@code VirtualTime}. */
  private @Nullable VirtualClock ownClock;

  /** Whether the event loop, rather than the caller, gives the main task its next turn. */
  private boolean inLoop;

  /** The fibers of a {@code metered} run draw their fuel from the main task's. */
  public Run(@Nullable Object driver, boolean metered) {
    super(Root.START, null);
    this.driver = driver;
    this.metered = metered;
    mayLackStack = true;
  }

  /** Runs {@code program} to its end. A failure is thrown as it was raised, checked or not. */
  public static @Nullable Object toEnd(Node program) throws Exception {
    return toEnd(program, null);
  }

  /** Runs {@code program} to its end by {@code clock}, or with null by the clock of its caller. */
  public static @Nullable Object toEnd(Node program, @Nullable VirtualClock clock)
      throws Exception {
    Run run = new Run(null, false);
    run.ownClock = clock;
    run.drive(program);
    Throwable failure = run.failure();
    if (failure == null) {
      return run.value();
    }
    throw failure instanceof Exception exception ? exception : unchecked(failure);
  }

  /** {@code failure} as it can be thrown from a method that declares nothing. */
  public static RuntimeException unchecked(Throwable failure) {
    if (failure instanceof Error error) {
      throw error;
    }
    return failure instanceof RuntimeException unchecked
        ? unchecked
        : new UncheckedException(failure);
  }

  /**
   * Runs from the result {@code start} until the main task yields or ends, or the fuel is gone.
   *
   * <p>Most runs never wait or fork, and so never get an event loop. Once a run has one, the loop
   * takes over whenever the main task stops, and returns when there is something for the caller.
   *
   * <pre>
   * on entry                         first              then
   * no loop                          the main task      the loop, if the task has made one
   * a loop; the task had yielded     the main task      the loop
   * a loop; the fuel had run out     the loop, which has the main task in its queue
   * </pre>
   */
  public void drive(@Nullable Object start) {
    ThreadContext current = thread;
    if (current == null || !current.isCurrent()) {
      current = ThreadContext.current();
      thread = current;
    }
    Context outer = current.context();
    Task host = runningIn(outer);
    if (host != null && host.nesting >= Limits.MAX_NESTING) {
      throw Limits.tooNested();
    }
    if (outer.watched() != null) {
      requireStackRoom();
    }
    if (machine.caller() != outer) {
      machine.setCaller(outer);
    }
    if (scheduler != null) {
      mayLackStack = true;
      if (scheduler.hasFibers()) {
        requireStackRoom();
      }
      ((EventLoop) scheduler).setThread(Thread.currentThread());
    }
    if (!inLoop) {
      runOn(current, start);
    }
    if (scheduler != null) {
      driveLoop(current);
    }
    if (stop != Stop.YIELDED || interrupted || host != null) {
      leaveThread(host);
    }
  }

  /** Whether no binding, cleanup, shield or deadline lies in the segments from this one out. */
  private static boolean holdsNothing(Segment innermost) {
    return !innermost.hasMarks()
        && innermost.guard == null
        && innermost.cleanups == 0
        && innermost.obstacles == 1;
  }

  /**
   * The thread on which this paused cursor may be resumed without becoming the thread's context, or
   * null. Java code cannot tell the difference if the cursor has no binding, fiber or cleanup.
   */
  public @Nullable ThreadContext threadIfBare() {
    return machine.caller() == thread
            && thread.isCurrent()
            && !machine.isAlert()
            && machine.marks() == null
            && scheduler == null
            && !hasThreadState()
            && holdsNothing(machine.segment())
        ? thread
        : null;
  }

  private void driveLoop(ThreadContext current) {
    EventLoop loop = (EventLoop) scheduler;
    try {
      loop.runAfter(inLoop ? null : this, current);
    } catch (Throwable fatal) {
      failAtOnce(fatal);
    } finally {
      loop.setThread(null);
    }
    inLoop = stop != Stop.YIELDED && stop != Stop.FINISHED;
  }

  private void leaveThread(@Nullable Task host) {
    machine.setCaller(null);
    if (stop == Stop.FINISHED) {
      if (host != null) {
        Traces.pass(this, host);
      }
      if (scheduler != null) { // Otherwise it never gave out a handle that could be joined.
        complete();
      }
    } else if (heeded && !interrupted) {
      heeded = false;
      withdrawCancel(); // The cursor has yielded first, and its next reader may be in no hurry.
    }
    if (interrupted) {
      interrupted = false;
      Thread.currentThread().interrupt();
    }
  }

  public boolean hasFinished() {
    return stop == Stop.FINISHED;
  }

  public boolean hasFibers() {
    return scheduler != null && scheduler.hasFibers();
  }

  /** What a copy needs; null while the run holds a resource or a fiber, which cannot be shared. */
  public @Nullable Saved save() {
    return hasFibers() || new Slice(machine, machine.root, false).holdsResource()
        ? null
        : new Saved(identity(), new Slice(machine, machine.root, true), locals);
  }

  /** Makes this new run go on as the saved one would have. */
  public void becomeCopy(Saved saved) {
    identity = saved.identity;
    locals = saved.locals;
    Slice whole = saved.continuation;
    machine.restore(Frame.END, null, machine.root);
    whole.install(machine, whole.outermost, null, Slice.AtWind.ENTER);
    machine.splice(whole.frames, whole.marks);
  }

  @Override
  public Object identity() {
    if (identity == null) {
      identity = new Object();
    }
    return identity;
  }

  @Override
  public Scheduler ensureScheduler() {
    requireStackRoom();
    if (scheduler == null) {
      EventLoop loop = new EventLoop(this);
      loop.setThread(Thread.currentThread());
      scheduler = loop;
      if (machine.outlet != null) {
        machine.alert(); // A cursor with a scheduler must take the long way at its next step.
      }
      if (Logging.HAS_PROVIDER) {
        ensureThreadState();
      }
    }
    return scheduler;
  }

  @Override
  public void heedSurroundings(boolean interruptReported) {
    if (interruptReported || Thread.currentThread().isInterrupted()) {
      Run taker = takerOfInterrupts(interruptReported);
      if (taker != null) {
        taker.takeInterrupt();
      }
    }
    if (!heeded && enclosing() != null && Cancellations.enclosingIsDue(this)) {
      heeded = true;
      requestCancel();
    }
  }

  /**
   * The run that an interrupt cancels. It is the outermost, so that its shields cover the runs
   * nested in them. A cursor leaves the flag to its caller, as an iterator would, unless it has to
   * wait.
   */
  private @Nullable Run takerOfInterrupts(boolean waits) {
    Run taker = null;
    for (Task task = this; task != null; task = task.enclosing()) {
      if (task instanceof Run run && (run.driver == null || run.interrupted || waits)) {
        taker = run;
      }
    }
    return taker;
  }

  private void takeInterrupt() {
    boolean unused = Thread.interrupted();
    if (!interrupted) {
      interrupted = true;
      requestCancel();
      if (scheduler != null) {
        ((EventLoop) scheduler).favourMain();
      }
    }
  }

  @Override
  public boolean isInterrupted() {
    return interrupted;
  }

  @Override
  protected int stackLevels() {
    return hasDeepStack ? Limits.DEEP_STACK_LEVELS : super.stackLevels();
  }

  /**
   * A {@code run()} that keeps recursing deeply finds out whether its thread has room for more. The
   * test costs as much as a few thousand calls, so it is repeated ever more rarely.
   */
  @Override
  public void ranOutOfLevels() {
    if (driver == null && !metered && nesting == 0 && !hasDeepStack) {
      levelShortages++;
      hasDeepStack =
          levelShortages >= SHORTAGES_BEFORE_TEST
              && Integer.bitCount(levelShortages) == 1
              && StackRoom.has(Limits.DEEP_STACK_KIB);
    }
  }

  @Override
  protected boolean runsInCaller() {
    return true;
  }

  @Override
  public Clock clock() {
    Task host = enclosing();
    if (ownClock != null) {
      return ownClock;
    }
    return host == null ? Clock.REAL : host.clock();
  }

  @Override
  public boolean isMetered() {
    return metered;
  }

  @Override
  public boolean isAwaited() {
    return enclosing() != null || super.isAwaited();
  }

  @Override
  public @Nullable Task enclosing() {
    return runningIn(machine.caller());
  }

  @Override
  protected String boundaryExplanation() {
    return nesting == 0
        ? ""
        : "This is a nested run: a run(), next() or resume() called from Java code inside a program"
            + " sees no prompt, handler, state or generator of that program. Use flatMap, or"
            + " Generator.each, to stay in one program.";
  }
}

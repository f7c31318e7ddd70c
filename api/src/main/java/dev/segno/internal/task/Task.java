package dev.segno.internal.task;

import dev.segno.HandlerReturned;
import dev.segno.UncheckedException;
import dev.segno.core.Context;
import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.KeyMap;
import dev.segno.core.Machine;
import dev.segno.core.MachineHost;
import dev.segno.core.Node;
import dev.segno.core.Raise;
import dev.segno.core.Segment;
import dev.segno.core.Snapshot;
import dev.segno.core.ThreadContext;
import dev.segno.core.Thrown;
import dev.segno.internal.call.StackFrame;
import dev.segno.internal.marks.RaiseMarks;
import dev.segno.internal.support.Clock;
import dev.segno.internal.support.Logging;
import dev.segno.internal.support.StackRoom;
import dev.segno.internal.threadstate.CarriedValue;
import dev.segno.internal.threadstate.TaskThreadState;
import dev.segno.internal.trace.Trace;
import dev.segno.internal.trace.Traced;
import dev.segno.internal.trace.Wrappers;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * A main program or a fiber. The subclasses say which, and the parts each do one job:
 *
 * <pre>
 * Task --+-- Machine           runs the program
 *        +-- Waiter            stands for the wait that the task is in
 *        +-- Cancellations     finds out whether it has to stop
 *        +-- Joiners           tells others of its end
 *        +-- TaskThreadState   swaps its MDC and thread-locals at each turn
 *        +-- Trace             remembers where its latest failure has been
 * </pre>
 *
 * <p>There may be a million tasks, so a part is made only when it is first needed. The scheduler
 * lets one thread at a time run a task. Other threads only signal it, wake its waiter, or read its
 * outcome once it {@link #isDone}.
 */
public abstract class Task extends MachineHost implements Traced {
  /**
   * Stores the waiter without a fence. The one in {@link #park} comes before the look at the alert.
   */
  private static final VarHandle WAITER;

  static {
    try {
      WAITER = MethodHandles.lookup().findVarHandle(Task.class, "waiter", Waiter.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Task.waiter", e);
    }
  }

  /** Why the machine has stopped. */
  public enum Stop {
    FINISHED,
    WAITING,
    PREEMPTED,
    YIELDED,
    OUT_OF_FUEL
  }

  public final Machine machine;

  /** Null for a run that has not yet waited or forked. */
  public @Nullable Scheduler scheduler;

  public Stop stop = Stop.PREEMPTED;

  /** How many machines lie under this one on the JVM stack. */
  public short nesting;

  /** Whether the task has come to a poll since the scheduler gave it its turn. */
  public boolean hasPolled;

  /** Whether the task runs on its caller's stack, and has not yet found room there. */
  protected boolean mayLackStack;

  /** The fiber-locals that the task has written. */
  public @Nullable KeyMap locals;

  volatile boolean cancelRequested;

  /** The task that runs on top of this one on the JVM stack, which must hear its alerts. */
  volatile @Nullable Task nested;

  /**
   * The depth of a deadline that is known to have passed, or 0. It saves a search behind shields.
   */
  private int passedDepth;

  /** The logical trace of the latest failure that the task caught, was passed or ended with. */
  @Nullable Trace trace;

  private volatile @Nullable Waiter waiter;
  private volatile @Nullable Joiners joiners;
  private @Nullable TaskThreadState threadState;

  private @Nullable Object value;
  private @Nullable Throwable failure;
  private volatile boolean done;

  /** {@code start} is a default prompt that lies directly on a {@link Root}. */
  @SuppressWarnings("this-escape") // The machine only stores its host.
  protected Task(Segment start, @Nullable Object control) {
    machine = new Machine(this, start, control);
  }

  /** The task that {@code machine} runs for. Every machine's host is a task. */
  public static Task of(Machine machine) {
    return (Task) machine.host;
  }

  /** The task whose bindings {@code context} holds, unless they are a thread's or a snapshot's. */
  public static @Nullable Task runningIn(@Nullable Context context) {
    return context instanceof Machine running ? of(running) : null;
  }

  // What the kinds of task differ in

  @Override
  public Object identity() {
    return this;
  }

  /** Gives the scheduler, without which a task cannot wait, fork, or be joined. */
  public Scheduler ensureScheduler() {
    return scheduler;
  }

  @Override
  public void heedSurroundings(boolean interruptReported) {}

  /** Whether the thread of the {@code run()} that this task belongs to has been interrupted. */
  public boolean isInterrupted() {
    return false;
  }

  /** The time that this task's sleeps and limits go by. */
  public Clock clock() {
    return scheduler.main == this ? Clock.REAL : scheduler.main.clock();
  }

  /** The task that this one ends with: its parent in a group, or whose Java code is running it. */
  public @Nullable Task enclosing() {
    return null;
  }

  /** What the start of this task hides, for an error message; or nothing. */
  protected String boundaryExplanation() {
    return "";
  }

  /**
   * Whether this task ends if {@link #enclosing} is unwound to {@code target}, short of its root.
   */
  boolean liesInside(Segment target) {
    return true;
  }

  /** Whether this is a forked fiber, which no other task has to end. */
  boolean isForked() {
    return false;
  }

  /** Whether this is a main task that runs inside the Java call that started it. */
  protected boolean runsInCaller() {
    return false;
  }

  /** Whether this is a main task that goes back to its caller when its fuel is gone. */
  public boolean isMetered() {
    return false;
  }

  /** Whether another task can be waiting for this one. If not, it is in no cycle of waits. */
  public boolean isAwaited() {
    Joiners others = joiners;
    return others != null && others.canExist();
  }

  @Override
  public String toString() {
    return "main fiber";
  }

  // Running

  /** Runs on the current thread from the result {@code start} until the machine stops. */
  protected final void runOn(ThreadContext thread, @Nullable Object start) {
    Context outer = thread.context();
    Task below = runningIn(outer);
    boolean wasIdle = thread.isIdle;
    nesting = (short) (below != null ? below.nesting + 1 : wasIdle ? 0 : 1);
    if (below != null) {
      below.nested = this;
      if (below.machine.isAlert()) {
        machine.alert();
      }
    }
    thread.enter(machine);
    thread.isIdle = false;
    try {
      if (threadState != null || outer.watched() != null) {
        threadState = TaskThreadState.beginTurn(threadState, machine, outer, runsInCaller());
      }
      // Most turns resume a woven method that soon yields or waits again, and so need no run loop.
      Object next =
          !(start instanceof Node)
                  && machine.frames() instanceof StackFrame top
                  && !machine.isAlert()
              ? StackFrame.returnTo(top, machine, start, stackLevels())
              : start;
      if (next instanceof WaitExpr<?> wait && machine.spend()) {
        next = executeCatching(wait);
      }
      if (next != Machine.PAUSED) {
        machine.proceed(next);
      }
    } catch (Throwable fatal) {
      stop = Stop.FINISHED; // Here, since there may be no room even for a call.
      failure = fatal;
      giveUp(fatal);
    } finally {
      thread.leaveTo(outer);
      thread.isIdle = wasIdle;
      if (below != null) {
        below.nested = null;
      }
      if (threadState != null) {
        threadState = threadState.endTurn(stop == Stop.YIELDED);
      }
    }
  }

  private @Nullable Object executeCatching(WaitExpr<?> wait) {
    try {
      return wait.execute(machine);
    } catch (Throwable thrown) {
      return Thrown.byJava(thrown);
    }
  }

  /** Ends a task that could not raise {@code fatal}. Its cleanups are lost, but not its fibers'. */
  private void giveUp(Throwable fatal) {
    try {
      machine.restore(Frame.END, null, machine.root);
      waiter = null;
      if (scheduler != null) {
        scheduler.cancelChildrenOf(this);
        machine.proceed(finish(null, fatal));
      }
    } catch (Throwable stillNoRoom) {
      stop = Stop.FINISHED;
    }
  }

  /** Ends a main task whose scheduler has thrown {@code fatal}, and so can run nothing more. */
  protected final void failAtOnce(Throwable fatal) {
    stop = Stop.FINISHED;
    failure = fatal;
    machine.restore(Frame.END, null, machine.root);
  }

  /** Called before work on what other tasks share, which a stack overflow must not cut short. */
  protected final void requireStackRoom() {
    if (mayLackStack) {
      StackRoom.require();
      mayLackStack = false;
    }
  }

  /** Takes the turn that the scheduler has given it. */
  public final void takeTurn(ThreadContext thread) {
    hasPolled = false;
    Object next = machine.control();
    machine.setControl(null);
    Waiter woken = waiter;
    if (woken != null) {
      WAITER.setRelease(this, (Waiter) null);
      try {
        next = woken.resumption();
      } catch (Throwable thrown) {
        next = Thrown.byJava(thrown);
      }
    }
    runOn(thread, next);
  }

  /** Gives the result that stops the machine, to go on later from {@code next}. */
  public final Node stop(Stop reason, @Nullable Object next) {
    if (stop != reason) { // A generator always stops for one reason, so it can skip the store.
      stop = reason;
    }
    return machine.pause(next);
  }

  @Override
  protected final boolean shouldPause() {
    heedSurroundings(false);
    return scheduler != null && scheduler.shouldPreempt(this);
  }

  @Override
  protected final Node preempt(Node next) {
    return stop(Stop.PREEMPTED, next);
  }

  @Override
  protected int stackLevels() {
    return Limits.stackLevels(nesting);
  }

  @Override
  protected final void outOfFuel() {
    stop = Stop.OUT_OF_FUEL;
  }

  // Thread state

  /** Readies a task that does not run in its creator's call, and has only these bindings. */
  protected final void inherit(Snapshot bindings) {
    machine.setCaller(CarriedValue.captureAll(bindings));
    machine.watch(bindings.watched());
    if (Logging.HAS_PROVIDER || bindings.watched() != null) {
      threadState = TaskThreadState.BLANK;
    }
  }

  /** From now on, keeps the thread's state apart from the task's. It may be running already. */
  protected final void ensureThreadState() {
    if (threadState == null) {
      threadState = new TaskThreadState(machine, runsInCaller());
      if (ThreadContext.current().context() == machine) {
        threadState.enter(false);
      }
    }
  }

  @Override
  protected final void bindingsChanged() {
    requireStackRoom();
    ensureThreadState();
    threadState.update();
  }

  protected final boolean hasThreadState() {
    return threadState != null;
  }

  // Waiting

  /** Gives the result that waits for {@code registered}, which others can already wake. */
  public final @Nullable Object await(Waiter registered) {
    if (registered.isWoken()) {
      return registered.resumption();
    }
    WAITER.setRelease(this, registered);
    return stop(Stop.WAITING, null);
  }

  /** After a stop to wait: gives the task up to its waker, unless that has come already. */
  public final boolean park() {
    if (!waiter.park()) {
      return false;
    }
    if (machine.isAlert()) {
      Cancellations.signal(this);
    }
    return true;
  }

  /** What the task is waiting for, if anything. */
  public final @Nullable Waiter waiter() {
    return waiter;
  }

  // Cancellation

  public final void requestCancel() {
    Cancellations.request(this);
  }

  /** Takes back a request that was made only for the sake of an enclosing program. */
  protected final void withdrawCancel() {
    cancelRequested = false;
  }

  @Override
  protected final @Nullable Delimiter dueCancellation() {
    heedSurroundings(false);
    Segment innermost = machine.segment();
    if (passedDepth == 0 || passedDepth > innermost.depth) {
      Segment passed = Cancellations.passed(innermost, machine.root);
      passedDepth = passed == null ? 0 : (int) passed.depth;
    }
    if (!cancelRequested && passedDepth == 0 && !isInterrupted()) {
      return null;
    }
    machine.alert();
    if (isInterrupted() && !machine.isShielded()) {
      // Only cleanups run with the flag clear, so that no other code can block after an interrupt.
      Thread.currentThread().interrupt();
    }
    Segment target = Cancellations.target(this, innermost);
    return target == null ? null : target.delimiter;
  }

  @Override
  protected final @Nullable Object cancel(Delimiter target) throws Exception {
    return new CancelExit(target).start(machine);
  }

  // Failures

  @Override
  protected final long maxDepth() {
    return Limits.maxDepth(machine);
  }

  @Override
  protected final Throwable overflow(long maxDepth) {
    return Limits.tooDeep(maxDepth);
  }

  @Override
  protected final Throwable handlerReturned(Throwable cause) {
    return new HandlerReturned(
        "An exception handler returned to a raise that cannot continue. Use catching to recover,"
            + " or raise the condition with Exceptions.raiseContinuable.",
        cause);
  }

  @Override
  protected final @Nullable Object thrown(Throwable thrown) throws Exception {
    Throwable cause =
        thrown instanceof UncheckedException && thrown.getCause() != null
            ? Wrappers.unwrap(thrown)
            : thrown;
    boolean interruptReported = Interrupts.isReportedBy(cause);
    if (interruptReported || cause instanceof CancellationException) {
      // This is how Java code, such as a nested run, reports that it was told to stop.
      heedSurroundings(interruptReported);
      if (Cancellations.enclosingIsDue(this)) {
        requestCancel();
      }
      if (Cancellations.isDue(this)) {
        return Cancellations.landNow(this, CancelExit.cleanupFailuresOf(cause));
      }
    }
    return Raise.raise(machine, cause, false);
  }

  @Override
  protected final void raising(Throwable failure) {
    if (failure instanceof InterruptedException interrupted) {
      Interrupts.raised(interrupted); // From now on it is an ordinary failure.
    }
    RaiseMarks.record(failure, machine);
  }

  @Override
  protected final void caught(
      Throwable caught, Frame top, Segment innermost, Frame last, Segment stop) {
    Traces.extend(this, caught, top, innermost, last, stop);
  }

  @Override
  protected final void handling(Throwable raised, Frame last, Segment stop) {
    Traces.preview(this, raised, last, stop);
  }

  @Override
  public final Trace traceOf(Throwable raised) {
    return Traces.of(this, raised).copy();
  }

  @Override
  public final void continueTrace(Trace passed) {
    Traces.keep(this, passed.copy());
  }

  @Override
  protected final @Nullable Object uncaught(Throwable uncaught) throws Exception {
    return new UncaughtExit(this, uncaught).start(machine);
  }

  // Ending

  /** Records the outcome, and gives the result that ends the task. */
  public final @Nullable Object finish(@Nullable Object result, @Nullable Throwable ending) {
    machine.restore(Frame.END, null, machine.root);
    value = result;
    failure = ending;
    if (joiners != null) {
      joiners.abandonHeld(); // Now, so that whoever sees the task done finds its mutexes free.
    }
    return scheduler != null && scheduler.main == this
        ? scheduler.shutDown()
        : stop(Stop.FINISHED, null);
  }

  /** Publishes the outcome. The scheduler calls this once the machine has left the thread. */
  public void complete() {
    done = true;
    if (joiners != null) { // One that is made after this read finds the task done.
      joiners.wakeAll();
    }
  }

  public final synchronized Joiners joiners() {
    if (joiners == null) {
      joiners = new Joiners(this);
    }
    return joiners;
  }

  public final boolean isDone() {
    return done;
  }

  public final @Nullable Object value() {
    return value;
  }

  public final @Nullable Throwable failure() {
    return failure;
  }

  /** The result that returns this task's value, or raises its failure, in {@code receiver}. */
  public @Nullable Object outcomeFor(Task receiver) {
    Traces.pass(this, receiver);
    return failure == null ? Node.result(value) : new Thrown(failure);
  }
}

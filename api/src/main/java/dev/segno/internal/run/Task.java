package dev.segno.internal.run;

import dev.segno.HandlerReturned;
import dev.segno.UncheckedException;
import dev.segno.core.Bind;
import dev.segno.core.Carrier;
import dev.segno.core.Context;
import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.Key;
import dev.segno.core.KeyMap;
import dev.segno.core.Node;
import dev.segno.core.Raise;
import dev.segno.core.Segment;
import dev.segno.core.Snapshot;
import dev.segno.core.Thrown;
import dev.segno.internal.ambient.Ambient;
import dev.segno.internal.ambient.Bridge;
import dev.segno.internal.ambient.Logging;
import dev.segno.internal.expr.FlatMapExpr;
import dev.segno.internal.expr.MapExpr;
import dev.segno.internal.marks.Trace;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * A machine that can wait and be cancelled: a main program or a fiber.
 *
 * <p>Its scheduler lets one thread at a time run it. Other threads only {@link #signal} it, wake
 * its {@link Waiter}, or read its outcome once it {@link #isDone}.
 */
public abstract class Task extends Joinable {
  /** Steps that a task may take with a value it was handed, before a cancellation drops it. */
  private static final int HANDOVER_STEPS = 8;

  /** Why the machine has stopped. */
  public enum Stop {
    FINISHED,
    WAITING,
    PREEMPTED,
    YIELDED,
    OUT_OF_FUEL
  }

  final Segment root;
  @Nullable Scheduler scheduler;
  Stop stop = Stop.PREEMPTED;

  /** How many machines lie under this one on the JVM stack. */
  int nesting;

  /** Polls since the scheduler gave it its turn. */
  int polls;

  volatile boolean cancelRequested;
  volatile boolean signalled;
  private volatile @Nullable Waiter waiter;
  private int handoverSteps;

  /** The logical trace of the latest failure that it caught, was passed or ended with. */
  @Nullable Trace trace;

  /** Null as long as the task has nothing to put on its thread. */
  @Nullable Ambient ambient;

  /** The fiber-locals that it has written. */
  @Nullable KeyMap locals;

  /** {@code start} is a default prompt that lies directly on a {@link Root}. */
  Task(Segment start, @Nullable Object control) {
    super(start, control);
    this.root = start.outer;
  }

  /** What copies of this task have in common. */
  public Object identity() {
    return this;
  }

  /** Whether {@code segment} is this task's own, and not its parent's. */
  public final boolean owns(Segment segment) {
    return segment.depth > root.depth;
  }

  public final Segment root() {
    return root;
  }

  public abstract Scheduler scheduler();

  /** Turns an interrupt, or the cancellation of an enclosing program, into a cancellation. */
  abstract void heedSurroundings(boolean interruptReported);

  /** The task that this one ends with: its parent in a group, or whose Java code is running it. */
  abstract @Nullable Task enclosing();

  /** What the start of this task hides, for an error message; or nothing. */
  abstract String boundaryExplanation();

  // Running

  /** Runs on the current thread from the result {@code start} until the machine stops. */
  final void runOn(Carrier carrier, @Nullable Object start) {
    Context outer = carrier.context();
    nesting = outer instanceof Task host ? host.nesting + 1 : 0;
    carrier.enter(this);
    try {
      if (ambient != null || outer.watched() != null) {
        enterAmbient(outer);
      }
      proceed(start);
    } finally {
      carrier.leaveTo(outer);
      if (ambient != null) {
        leaveAmbient();
      }
    }
  }

  private void enterAmbient(Context outer) {
    if (ambient == null || ambient == Ambient.BLANK) {
      ambient = new Ambient(this, this instanceof Run);
    }
    if (caller() == outer) {
      Bridge.watch(this, outer.watched());
    }
    ambient.enter(outer.watched() != null);
  }

  private void leaveAmbient() {
    ambient.leave();
    if (stop != Stop.YIELDED && ambient.isBlank()) {
      ambient = Ambient.BLANK; // There may be a million that wait.
    }
  }

  /** From now on, keeps the thread's state apart from the task's. It may be running already. */
  final void startAmbient() {
    if (ambient == null) {
      ambient = new Ambient(this, this instanceof Run);
      if (Carrier.current().context() == this) {
        ambient.enter(false);
      }
    }
  }

  /** Readies a task that does not run in its creator's call, and has only these bindings. */
  final void inherit(Snapshot bindings) {
    setCaller(bindings);
    watch(bindings.watched());
    if (Logging.HAS_PROVIDER || bindings.watched() != null) {
      ambient = Ambient.BLANK;
    }
  }

  /** Takes the turn that the scheduler has given it. */
  final void takeTurn(Carrier carrier) {
    polls = 0;
    Object next = control();
    setControl(null);
    Waiter woken = waiter;
    if (woken != null) {
      waiter = null;
      next = woken.resumption();
    }
    runOn(carrier, next);
  }

  /** Gives the result that stops the machine, to go on later from {@code next}. */
  public final Node stop(Stop reason, @Nullable Object next) {
    if (stop != reason) { // A generator stops for one reason, so its barrier can be saved.
      stop = reason;
    }
    return pause(next);
  }

  @Override
  protected final @Nullable Bind asBind(@Nullable Object result) {
    if (result instanceof FlatMapExpr<?> flatMap) {
      return flatMap;
    }
    return result instanceof MapExpr<?> map ? map : null;
  }

  @Override
  protected final @Nullable Object poll(Node next) throws Exception {
    heedSurroundings(false);
    if (signalled && handoverSteps > 0) {
      handoverSteps--;
      pollWithin(1);
      return next;
    }
    Object result = unlessCancelled(next);
    if (result == next && scheduler != null && scheduler.shouldPreempt(this)) {
      return stop(Stop.PREEMPTED, next);
    }
    return result;
  }

  @Override
  protected final void outOfFuel() {
    stop = Stop.OUT_OF_FUEL;
  }

  @Override
  protected final void bindingsChanged() {
    startAmbient();
    ambient.update();
  }

  /** The value that it has written to a fiber-local, or {@link Key#ABSENT}. */
  public final @Nullable Object local(Key key) {
    return locals == null ? Key.ABSENT : locals.get(key);
  }

  public final void setLocal(Key key, @Nullable Object written) {
    locals = (locals == null ? KeyMap.EMPTY : locals).put(key, written);
  }

  // Waiting

  /** Gives the result that waits for {@code registered}, which others can already wake. */
  public final @Nullable Object await(Waiter registered) {
    if (registered.isWoken()) {
      return registered.resumption();
    }
    waiter = registered;
    return stop(Stop.WAITING, null);
  }

  /** After a stop to wait: gives the task up to its waker, unless that has come already. */
  final boolean park() {
    if (!waiter.park()) {
      return false;
    }
    if (signalled) {
      interruptWait();
    }
    return true;
  }

  /** What it is waiting for, if anything. */
  public final @Nullable Waiter waiter() {
    return waiter;
  }

  /** Lets the next few steps take a value that would be lost if they were cancelled. */
  public final void protectHandover() {
    handoverSteps = HANDOVER_STEPS;
  }

  // Cancellation

  public final void requestCancel() {
    cancelRequested = true;
    signal();
  }

  /** Says, from any thread, that the task or one of its deadlines may have to be cancelled. */
  public final void signal() {
    signalled = true;
    hurry();
    interruptWait();
  }

  private void interruptWait() {
    Waiter waiting = waiter;
    if (waiting != null && CancellationSearch.target(this, waiting.segment) != null) {
      waiting.interrupt();
    }
  }

  /** Has the next poll look for deadlines that passed while their segments were set aside. */
  public final void recheckDeadlines() {
    signalled = true;
  }

  /** Starts the cancellation that is due, if any, before the task takes another step. */
  final @Nullable Object afterInterruption() throws Exception {
    signalled = true; // Whoever asked for it may not have got this far yet.
    return unlessCancelled(null);
  }

  /** Lets a cancellation that was held back take effect at the next step. */
  public final void shieldLeft() {
    if (signalled) {
      pollWithin(0);
    }
  }

  /** Gives {@code next}, or else starts the cancellation that is due. */
  public final @Nullable Object unlessCancelled(@Nullable Object next) throws Exception {
    Cancellation due = dueCancellation();
    return due == null ? next : due.start(this);
  }

  final @Nullable Cancellation dueCancellation() {
    if (!signalled) {
      return null;
    }
    signalled = false; // First, so that a signal that comes during the search is not lost.
    Segment target = CancellationSearch.target(this, segment());
    if (target != null || (segment().traits & Delimiter.SHIELD) != 0) {
      signalled = true;
    }
    return target == null ? null : new Cancellation(target.delimiter);
  }

  /** Whether this task is a forked fiber, which no timeout of another task applies to. */
  boolean isForked() {
    return false;
  }

  // Failures

  @Override
  protected final long maxDepth() {
    return Limits.maxDepth(this);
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
            ? thrown.getCause()
            : thrown;
    if (cause instanceof InterruptedException || cause instanceof CancellationException) {
      // This is how Java code, such as a nested run, reports that it was told to stop.
      heedSurroundings(cause instanceof InterruptedException);
      if (CancellationSearch.enclosingIsCancelled(this)) {
        requestCancel();
      }
      Cancellation due = dueCancellation();
      if (due != null) {
        Cancellation.cleanupFailuresOf(cause).forEach(due::cleanupFailed);
        return due.start(this);
      }
    }
    return Raise.raise(this, cause, false);
  }

  @Override
  protected final void caught(
      Throwable caught, Frame top, Segment innermost, Frame last, Segment stop) {
    Traces.extend(this, caught, top, innermost, last, stop);
  }

  @Override
  protected final @Nullable Object uncaught(Throwable uncaught) throws Exception {
    return new UncaughtFailure(this, uncaught).start(this);
  }

  // Ending

  /** Records the outcome, and gives the result that ends the task. */
  final @Nullable Object finish(@Nullable Object result, @Nullable Throwable ending) {
    restore(Frame.END, null, root);
    setOutcome(result, ending);
    return scheduler != null && scheduler.main == this
        ? scheduler.shutDown()
        : stop(Stop.FINISHED, null);
  }

  /** The result that returns this task's value, or raises its failure, in {@code receiver}. */
  @Nullable Object outcomeFor(Task receiver) {
    Traces.pass(this, receiver);
    return failure() == null ? Node.result(value()) : new Thrown(failure());
  }
}

package dev.segno.internal.run;

import dev.segno.HandlerReturned;
import dev.segno.UncheckedException;
import dev.segno.core.Bind;
import dev.segno.core.Carrier;
import dev.segno.core.Context;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Frame;
import dev.segno.core.Key;
import dev.segno.core.KeyMap;
import dev.segno.core.Machine;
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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * A machine that can wait, be cancelled and be joined: a main program or a fiber.
 *
 * <p>Its scheduler lets one thread at a time run it. Other threads only {@link #signal} it, wake
 * its {@link Waiter}, or read its outcome once it {@link #isDone}.
 */
public abstract class Task extends Machine {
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

  private volatile boolean cancelRequested;
  private volatile boolean signalled;
  private volatile @Nullable Waiter waiter;
  private int handoverSteps;

  private @Nullable Object value;
  private @Nullable Throwable failure;
  private @Nullable Trace trace;

  private volatile boolean done;

  // Guarded by this object.
  private @Nullable WaitQueue<Waiter> joiners;
  private @Nullable Set<Lock> owned;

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

  /** Whether another task can be waiting for this one. If not, it is in no cycle of waits. */
  synchronized boolean isAwaited() {
    return (joiners != null && !joiners.isEmpty())
        || (owned != null && !owned.isEmpty())
        || (this instanceof Run && enclosing() != null);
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
    if (waiting != null && cancellationTarget(waiting.segment) != null) {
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
    Segment target = cancellationTarget(segment());
    if (target != null || (segment().traits & Delimiter.SHIELD) != 0) {
      signalled = true;
    }
    return target == null ? null : new Cancellation(target.delimiter);
  }

  /** The outermost segment that is to be cancelled and that no shield lies in front of. */
  private @Nullable Segment cancellationTarget(Segment innermost) {
    Segment target = null;
    for (Segment segment = innermost; isInside(segment); segment = segment.outer) {
      if (isShield(segment.delimiter)) {
        return target;
      }
      if (segment.delimiter instanceof Deadline deadline && deadline.hasPassed()) {
        target = segment;
      }
    }
    return cancelRequested ? root : target;
  }

  private static boolean isShield(Delimiter delimiter) {
    return delimiter.is(Delimiter.SHIELD) && !delimiter.isSpent();
  }

  /** Another thread may catch the machine just past its root, as it ends. */
  private boolean isInside(@Nullable Segment segment) {
    return segment != null && owns(segment);
  }

  /** Whether a wait in {@code innermost} has a time limit, or is about to be cancelled. */
  final boolean mayBeCancelledIn(Segment innermost) {
    Segment guard = nearest(innermost, Delimiter.SHIELD | Delimiter.CANCELLABLE);
    return guard == null ? cancelRequested : !isShield(guard.delimiter);
  }

  private @Nullable Segment nearest(Segment innermost, int traits) {
    for (Segment segment = innermost;
        isInside(segment) && (segment.traits & traits) != 0;
        segment = segment.outer) {
      if (segment.delimiter.is(traits) && !segment.delimiter.isSpent()) {
        return segment;
      }
    }
    return null;
  }

  /** Whether this task is a forked fiber, which no timeout of another task applies to. */
  boolean isForked() {
    return false;
  }

  /** Whether a task that this one ends with is due to be cancelled, though it cannot run now. */
  final boolean enclosingIsCancelled() {
    boolean forked = isForked();
    for (Task task = enclosing(); task != null; task = task.enclosing()) {
      Segment innermost = task.segment();
      Segment target = task.signalled ? task.cancellationTarget(innermost) : null;
      if (target != null && (!forked || target == task.root)) {
        return true;
      }
      if (task.nearest(innermost, Delimiter.SHIELD) != null) {
        return false;
      }
      forked = task.isForked();
    }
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
      if (enclosingIsCancelled()) {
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
    Trace passed = traceOf(caught);
    passed.add(top, innermost, last, stop);
    if (!passed.elements().isEmpty()) {
      trace = passed; // In case it is raised again.
    }
  }

  @Override
  protected final @Nullable Object uncaught(Throwable uncaught) throws Exception {
    Trace earlier = traceOf(uncaught);
    Frame top = frames();
    Segment innermost = segment();
    return new Exit() {
      @Override
      public Throwable failure() {
        return uncaught;
      }

      @Override
      public @Nullable Object start(Machine machine) throws Exception {
        return unwind(machine, ((Task) machine).root);
      }

      @Override
      protected @Nullable Object arrive(Machine machine) {
        Trace whole = earlier.copy();
        whole.add(top, innermost, Frame.END, root);
        whole.attach();
        ((Task) machine).trace = whole;
        return ((Task) machine).finish(null, uncaught);
      }
    }.start(this);
  }

  /** Starts the trace of {@code raised} with the frames inside {@code delimiter}. */
  final void traceUpTo(Delimiter delimiter, Throwable raised) {
    Segment stop = segment();
    while (stop.delimiter != delimiter) {
      stop = stop.outer;
    }
    caught(raised, frames(), segment(), Frame.END, stop);
  }

  private Trace traceOf(Throwable raised) {
    return trace != null && trace.isOf(raised) ? trace : new Trace(raised);
  }

  /** Lets {@code receiver}, which is about to raise this task's failure, continue its trace. */
  final void passTraceTo(Task receiver) {
    if (trace != null && failure != null && trace.isOf(failure)) {
      receiver.trace = trace.copy();
    }
  }

  // Ending

  /** Records the outcome, and gives the result that ends the task. */
  final @Nullable Object finish(@Nullable Object result, @Nullable Throwable ending) {
    value = result;
    failure = ending;
    restore(Frame.END, null, root);
    if (owned != null) {
      abandonLocks(); // Now, so that whoever sees it done finds them free.
    }
    return scheduler != null && scheduler.main == this
        ? scheduler.shutDown()
        : stop(Stop.FINISHED, null);
  }

  /** Publishes the outcome. The scheduler calls it once the machine has left the thread. */
  void complete() {
    WaitQueue<Waiter> waiting;
    synchronized (this) {
      done = true;
      waiting = joiners;
      joiners = null;
    }
    if (owned != null) {
      abandonLocks(); // Any that it has been given since it finished.
    }
    while (waiting != null && !waiting.isEmpty()) {
      waiting.poll().wake(null);
    }
  }

  /** Records that it holds {@code lock}; false if it has ended. */
  final synchronized boolean own(Lock lock) {
    if (owned == null) {
      owned = new LinkedHashSet<>(2);
    }
    return !done && owned.add(lock);
  }

  final synchronized void disown(Lock lock) {
    owned.remove(lock);
  }

  private void abandonLocks() {
    List<Lock> held;
    synchronized (this) {
      held = List.copyOf(owned);
    }
    held.forEach(lock -> lock.abandon(this));
  }

  public final boolean isDone() {
    return done;
  }

  /** Has {@code joiner} woken when this task is done; false if it already is. */
  final synchronized boolean addJoiner(Waiter joiner) {
    if (done) {
      return false;
    }
    if (joiners == null) {
      joiners = new WaitQueue<>();
    }
    joiners.add(joiner);
    return true;
  }

  final synchronized void removeJoiner(Waiter joiner) {
    if (joiners != null) {
      joiners.remove(joiner);
    }
  }

  public final @Nullable Object value() {
    return value;
  }

  public final @Nullable Throwable failure() {
    return failure;
  }

  /** The result that returns this task's value, or raises its failure, in {@code receiver}. */
  @Nullable Object outcomeFor(Task receiver) {
    passTraceTo(receiver);
    return failure == null ? Node.result(value) : new Thrown(failure);
  }
}

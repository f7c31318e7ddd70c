package dev.segno.internal.run;

import dev.segno.UncheckedException;
import dev.segno.core.Carrier;
import dev.segno.core.Context;
import dev.segno.core.Frame;
import dev.segno.core.KeyMap;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Primitive;
import dev.segno.core.Slice;
import dev.segno.internal.ambient.Logging;
import dev.segno.internal.control.FinalExit;
import org.jspecify.annotations.Nullable;

/** A main task that runs on its caller's thread: a {@code run()}, a cursor or an engine. */
public class Run extends Task {
  private @Nullable Carrier carrier;
  private @Nullable Object identity;

  /** The thread's interrupt flag, which is held here so that it does not break the cleanups. */
  private boolean interrupted;

  private boolean heeded;

  /** Whether its event loop, rather than its caller, gives the main task its next turn. */
  private boolean inLoop;

  protected Run() {
    super(Root.START, null);
  }

  /** Runs {@code program} to its end. A failure is thrown as it was raised, checked or not. */
  public static @Nullable Object toEnd(Node program) throws Exception {
    Run run = new Run();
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

  /** Runs from the result {@code start} until the main task yields or ends, or the fuel is gone. */
  protected final void drive(@Nullable Object start) {
    Carrier current = carrier;
    if (current == null || !current.isCurrent()) {
      current = Carrier.current();
      carrier = current;
    }
    Context outer = current.context();
    if (outer instanceof Task host && host.nesting >= Limits.MAX_NESTING) {
      throw Limits.tooNested();
    }
    if (caller() != outer) {
      setCaller(outer);
    }
    if (scheduler == null) {
      runOn(current, start);
      if (scheduler != null) {
        driveLoop(current, this);
      }
    } else {
      ((EventLoop) scheduler).setThread(Thread.currentThread());
      if (!inLoop) {
        runOn(current, start);
      }
      driveLoop(current, inLoop ? null : this);
    }
    if (stop != Stop.YIELDED || interrupted || outer instanceof Task) {
      leaveThread(outer);
    }
  }

  private void driveLoop(Carrier current, @Nullable Task stopped) {
    EventLoop loop = (EventLoop) scheduler;
    try {
      loop.runAfter(stopped, current);
    } finally {
      loop.setThread(null);
    }
    inLoop = stop != Stop.YIELDED && stop != Stop.FINISHED;
  }

  private void leaveThread(Context outer) {
    setCaller(null);
    if (stop == Stop.FINISHED) {
      if (outer instanceof Task host) {
        Traces.pass(this, host);
      }
      if (scheduler != null) { // Otherwise it never gave out a handle that could be joined.
        complete();
      }
    }
    if (interrupted) {
      interrupted = false;
      Thread.currentThread().interrupt();
    }
  }

  public final boolean hasFinished() {
    return stop == Stop.FINISHED;
  }

  /** Whether its fibers draw their fuel from the main task's. */
  boolean isMetered() {
    return false;
  }

  /** Whether it holds something that a copy could not share. */
  protected final boolean holdsResourceOrFiber() {
    return hasFibers() || new Slice(this, root, false).holdsResource();
  }

  protected final boolean hasFibers() {
    return scheduler != null && scheduler.hasFibers();
  }

  /** Its whole continuation, for a copy. */
  protected final Slice wholeContinuation() {
    return new Whole(this);
  }

  private static final class Whole extends Slice {
    final @Nullable KeyMap locals;

    Whole(Run run) {
      super(run, run.root, true);
      locals = run.locals;
    }
  }

  /** Makes this new run go on as {@code original} would have from {@code continuation}. */
  protected final void becomeCopy(Object original, Slice continuation) {
    identity = original;
    locals = ((Whole) continuation).locals;
    restore(Frame.END, null, root);
    watch(continuation.watched);
    Slice.install(this, continuation.outermost, null);
    splice(continuation.frames, continuation.marks);
  }

  /** Leaves the whole continuation. The run fails only if a cleanup does. */
  protected static Node discardAll() {
    return new Primitive() {
      @Override
      public @Nullable Object execute(Machine machine) throws Exception {
        return new Closing().start(machine);
      }
    };
  }

  private static final class Closing extends FinalExit {
    @Override
    public @Nullable Object start(Machine machine) throws Exception {
      return unwind(machine, ((Task) machine).root);
    }

    @Override
    protected @Nullable Object arrive(Machine machine) {
      return ((Task) machine).finish(null, report(null));
    }
  }

  @Override
  public final Object identity() {
    if (identity == null) {
      identity = new Object();
    }
    return identity;
  }

  @Override
  public final Scheduler scheduler() {
    if (scheduler == null) {
      EventLoop loop = new EventLoop(this);
      loop.setThread(Thread.currentThread());
      scheduler = loop;
      if (Logging.HAS_PROVIDER) {
        startAmbient();
      }
    }
    return scheduler;
  }

  @Override
  final void heedSurroundings(boolean interruptReported) {
    if (Thread.interrupted() || interruptReported) {
      interrupted = true;
      requestCancel();
      if (scheduler != null) {
        ((EventLoop) scheduler).favourMain();
      }
    } else if (!heeded
        && caller() instanceof Task
        && CancellationSearch.enclosingIsCancelled(this)) {
      heeded = true;
      requestCancel();
    }
  }

  @Override
  final boolean isAwaited() {
    return enclosing() != null || super.isAwaited();
  }

  @Override
  final @Nullable Task enclosing() {
    return caller() instanceof Task host ? host : null;
  }

  @Override
  final String boundaryExplanation() {
    return enclosing() == null
        ? ""
        : "This is a nested run: a run(), next() or resume() called from Java code inside a program"
            + " sees no prompt, handler, state or generator of that program. Use flatMap, or"
            + " Generator.each, to stay in one program.";
  }

  @Override
  public final String toString() {
    return "main fiber";
  }
}

package dev.segno.internal.task;

import dev.segno.core.Segment;
import dev.segno.core.Step;
import dev.segno.internal.support.VirtualClock;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One wait of one task. Whoever wakes it first decides its outcome, so a value, a timeout and a
 * cancellation can race freely: a loser learns that it lost, and keeps what it had to give.
 */
public abstract class Waiter {
  private static final Object PENDING = new Object();
  private static final Object PARKED = new Object();
  private static final Object INTERRUPTED = new Object();
  private static final VarHandle OUTCOME;

  static {
    try {
      OUTCOME = MethodHandles.lookup().findVarHandle(Waiter.class, "outcome", Object.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Waiter.outcome", e);
    }
  }

  public final Task task;

  /** The task's metacontinuation during this wait, which other threads may read. */
  final Segment segment;

  // Links of the one queue that it is in.
  @Nullable Waiter ahead;
  @Nullable Waiter behind;

  private volatile @Nullable Object outcome;
  private boolean wasParked;

  protected Waiter(Task task) {
    this.task = task;
    this.segment = task.machine.segment();
    task.ensureScheduler();
    OUTCOME.set(this, PENDING); // Needs no fence: the lock that publishes the waiter orders it.
  }

  /** What it waits for, as a list of fibers shows it. */
  public abstract String describe();

  /** Called on the task's thread after a cancellation ended the wait, to undo the registration. */
  protected abstract void withdraw();

  /** Called on the task's thread with the outcome that it was woken with; gives the next result. */
  protected @Nullable Object onWake(@Nullable Object woken) {
    return woken;
  }

  /** Called on the task's thread after a cancellation has ended the wait; gives the next result. */
  protected @Nullable Object onInterrupt() {
    withdraw();
    return Step.EMPTY;
  }

  /** The tasks that are cancelled together with this wait. */
  protected List<? extends Task> children() {
    return List.of();
  }

  /** Decides the outcome, unless it is decided. A winner must {@link #dispatch}, outside locks. */
  public final boolean claim(@Nullable Object result) {
    while (true) {
      Object current = outcome;
      if (current != PENDING && current != PARKED) {
        return false;
      }
      if (OUTCOME.compareAndSet(this, current, result)) {
        wasParked = current == PARKED;
        return true;
      }
    }
  }

  /** Schedules the task. If it had not yet left its thread, it finds the outcome by itself. */
  public final void dispatch() {
    if (wasParked) {
      task.scheduler.schedule(task);
    }
  }

  public final boolean wake(@Nullable Object result) {
    boolean won = claim(result);
    if (won) {
      dispatch();
    }
    return won;
  }

  /** Says that only another thread can end this wait, which a virtual clock has to allow for. */
  public final void takesRealTime() {
    if (task.clock() instanceof VirtualClock clock) {
      clock.hold(this::isWoken);
    }
  }

  public final boolean isWoken() {
    Object current = outcome;
    return current != PENDING && current != PARKED;
  }

  final boolean interrupt() {
    return claim(INTERRUPTED);
  }

  final boolean park() {
    return OUTCOME.compareAndSet(this, PENDING, PARKED);
  }

  final @Nullable Object resumption() {
    Object woken = outcome;
    if (woken != INTERRUPTED) {
      return onWake(woken);
    }
    task.machine.alert(); // Whoever asked for the cancellation may not have got this far yet.
    return onInterrupt();
  }
}

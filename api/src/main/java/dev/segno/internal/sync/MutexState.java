package dev.segno.internal.sync;

import dev.segno.ControlException;
import dev.segno.fiber.AbandonedMutex;
import dev.segno.internal.support.Text;
import dev.segno.internal.support.Timers;
import dev.segno.internal.task.Deadlocks;
import dev.segno.internal.task.Joiners;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitQueue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The state of a mutex. Unlocking hands it straight to the first waiter. Its monitor is taken
 * before a task's, and is never held while a task is scheduled.
 */
public final class MutexState implements Joiners.Held {
  /** The states of {@code Mutex.State}, by the same names. */
  public enum State {
    UNLOCKED,
    ABANDONED,
    OWNED,
    UNOWNED
  }

  /** One way of asking for a lock. */
  interface Request {
    /** The result for a task that has been given the lock. */
    @Nullable Object granted(boolean wasAbandoned);
  }

  private final String name;
  private final WaitQueue<Locker> lockers = new WaitQueue<>();
  private volatile State state = State.UNLOCKED;
  private volatile @Nullable Task owner;

  public MutexState(String name) {
    this.name = Objects.requireNonNull(name, "name");
  }

  public State state() {
    return state;
  }

  public @Nullable Task owner() {
    return owner;
  }

  /** Gives the result with which {@code task} takes the lock for {@code newOwner}, or waits. */
  @Nullable Object acquire(
      Task task, @Nullable Task newOwner, @Nullable Duration limit, Request request) {
    task.ensureScheduler(); // An owner can be joined and cancelled.
    Locker locker;
    synchronized (this) {
      if (isFree()) {
        Object result = request.granted(state == State.ABANDONED);
        giveTo(newOwner);
        return result;
      }
      if (limit != null && Timers.nanos(limit) == 0) {
        return false;
      }
      locker = new Locker(task, newOwner, limit, request);
      lockers.add(locker);
    }
    Object result = locker.await();
    Deadlocks.afterWaitingFor(task, owner);
    return result;
  }

  public void unlock(Task task) {
    List<Locker> served;
    synchronized (this) {
      requireHeld(task, "unlock");
      served = release(State.UNLOCKED);
    }
    dispatch(served);
  }

  /** Says whether {@code task} owns the lock; if not, it has no owner. */
  synchronized boolean requireHeld(Task task, String operation) {
    if (isFree()) {
      throw new ControlException(
          operation + ": " + this + " is not locked. Lock it first, or use withLock.");
    }
    if (owner != null && owner != task) {
      throw new ControlException(
          operation
              + ": "
              + this
              + " is held by "
              + owner
              + ", not by the current fiber. To let any fiber unlock it, lock it with"
              + " lockFor(null).");
    }
    return owner != null;
  }

  @Override
  public void abandon(Task ended) {
    List<Locker> served;
    synchronized (this) {
      served = owner == ended ? release(State.ABANDONED) : List.of();
    }
    dispatch(served);
  }

  @Override
  public synchronized void listWaiting(List<Task> tasks, long limit) {
    lockers.listTasks(tasks, limit);
  }

  /** Passes the lock on with no gap, if {@code from} holds it. Null stands for no owner. */
  synchronized void transfer(@Nullable Task from, @Nullable Task to) {
    if (!isFree() && owner == from && from != to) {
      if (from != null) {
        from.joiners().letGo(this);
      }
      giveTo(to);
    }
  }

  AbandonedMutex abandonment() {
    return new AbandonedMutex(
        "The fiber that held "
            + this
            + " ended without unlocking it, so what it guards may be half changed. Use withLock,"
            + " which unlocks on every way out.");
  }

  private boolean isFree() {
    return state == State.UNLOCKED || state == State.ABANDONED;
  }

  private void giveTo(@Nullable Task newOwner) {
    boolean alive = newOwner != null && newOwner.joiners().hold(this);
    owner = alive ? newOwner : null;
    state = alive ? State.OWNED : newOwner == null ? State.UNOWNED : State.ABANDONED;
  }

  private List<Locker> release(State free) {
    if (owner != null) {
      owner.joiners().letGo(this);
    }
    owner = null;
    state = free;
    List<Locker> served = new ArrayList<>();
    while (isFree() && !lockers.isEmpty()) {
      Locker next = lockers.poll();
      if (next.claim(next.request.granted(state == State.ABANDONED))) {
        served.add(next);
        giveTo(next.newOwner);
      }
    }
    return served;
  }

  private static void dispatch(List<Locker> served) {
    for (Locker locker : served) {
      locker.dispatch();
      if (locker.newOwner != null && locker.newOwner != locker.task) {
        Deadlocks.search(locker.newOwner); // The others now wait for a task that may be waiting.
      }
    }
  }

  @Override
  public String toString() {
    return "mutex '" + Text.escape(name) + "'";
  }

  private final class Locker extends TimedWaiter implements Deadlocks.Dependency {
    final @Nullable Task newOwner;
    final Request request;

    Locker(Task task, @Nullable Task newOwner, @Nullable Duration limit, Request request) {
      super(task, limit);
      this.newOwner = newOwner;
      this.request = request;
    }

    @Override
    public Iterator<Task> blockers() {
      Task holder = owner;
      return holder == null || hasLimit()
          ? Collections.emptyIterator()
          : List.of(holder).iterator();
    }

    @Override
    public Deadlocks.Kind kind() {
      return Deadlocks.Kind.ORDINARY;
    }

    @Override
    public String describe() {
      Task holder = owner;
      return MutexState.this + (holder == null ? "" : ", held by " + holder);
    }

    @Override
    void leaveQueue() {
      synchronized (MutexState.this) {
        lockers.remove(this);
      }
    }
  }
}

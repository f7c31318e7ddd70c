package dev.segno.internal.run;

import dev.segno.core.HeapReserve;
import dev.segno.core.ThreadContext;
import dev.segno.internal.support.VirtualClock;
import dev.segno.internal.task.Scheduler;
import dev.segno.internal.task.Task;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Runs the tasks of a {@link Run} in turn, on the thread that called it. */
public final class EventLoop extends Scheduler {
  /** How often a nested run that is waiting looks whether the program around it was cancelled. */
  private static final long HEED_NANOS = 2_000_000;

  private final Run run;
  private final ArrayDeque<Task> ready = new ArrayDeque<>();
  private final Queue<Task> wokenElsewhere = new ConcurrentLinkedQueue<>();
  private volatile @Nullable Thread thread;

  EventLoop(Run run) {
    super(run);
    this.run = run;
  }

  /** Says which thread is running the loop's tasks, if any is. */
  void setThread(@Nullable Thread running) {
    thread = running;
  }

  @Override
  protected void schedule(Task task) {
    if (Thread.currentThread() == thread) {
      ready.add(task);
    } else {
      addFromElsewhere(task);
      LockSupport.unpark(thread);
    }
  }

  private void addFromElsewhere(Task task) {
    for (int attempt = 0; ; attempt++) {
      try {
        wokenElsewhere.add(task);
        return;
      } catch (OutOfMemoryError full) {
        HeapReserve.awaitRoom(attempt, full);
      }
    }
  }

  /**
   * The first poll of a turn may come at once, so only the second shows that it has had a share.
   */
  @Override
  protected boolean shouldPreempt(Task task) {
    if (!task.hasPolled) {
      task.hasPolled = true;
      return false;
    }
    return !ready.isEmpty() || !wokenElsewhere.isEmpty();
  }

  /** After an interrupt, whose flag is now clear: no fiber may block before it is cancelled. */
  void favourMain() {
    admitWoken();
    if (ready.remove(run)) {
      ready.addFirst(run);
      Task running = Task.runningIn(ThreadContext.current().context());
      if (running != null) {
        running.hasPolled = true;
        running.machine.pollWithin(0);
        running.machine.alert();
      }
    }
  }

  /** Goes on from the stop of {@code last}, if any, until the run has something for its caller. */
  void runAfter(@Nullable Task last, ThreadContext carrier) {
    Task task = last;
    while (task == null || settle(task)) {
      task = next();
      if (run.isMetered()) {
        task.machine.setFuel(run.machine.fuelLeft());
        task.takeTurn(carrier);
        run.machine.setFuel(task.machine.fuelLeft());
      } else {
        task.takeTurn(carrier);
      }
    }
  }

  /** Deals with a task that has stopped, and says whether the loop goes on. */
  private boolean settle(Task task) {
    Task.Stop stop = task.stop;
    if (stop == Task.Stop.WAITING) {
      if (!task.park()) {
        ready.add(task);
      }
      return true;
    }
    if (stop == Task.Stop.PREEMPTED || stop == Task.Stop.OUT_OF_FUEL) {
      admitWoken();
      ready.add(task);
      return stop == Task.Stop.PREEMPTED;
    }
    if (task != run) {
      task.complete();
    }
    return task != run;
  }

  private Task next() {
    while (true) {
      run.heedSurroundings(false);
      admitWoken();
      Task task = ready.poll();
      if (task != null) {
        if (run.isInterrupted()) {
          task.machine.alert();
        }
        return task;
      }
      if (Thread.interrupted()) {
        run.heedSurroundings(true);
      } else {
        block();
      }
    }
  }

  /** Blocks the thread until a task is ready, and lets others do the work that it holds up. */
  private void block() {
    Turns.handOffPostponed(ThreadContext.current());
    if (run.clock() instanceof VirtualClock clock) {
      long heldNanos = clock.advance();
      if (heldNanos != VirtualClock.NO_TIMER) {
        LockSupport.parkNanos(this, Math.min(heldNanos, HEED_NANOS));
        return;
      }
    }
    if (Thread.currentThread() instanceof ForkJoinWorkerThread) {
      try {
        ForkJoinPool.managedBlock(new Blocker());
        return;
      } catch (InterruptedException | RejectedExecutionException expected) {
        // The pool is stopping, or may start no spare worker. The program still has to wait.
      }
    }
    park();
  }

  private void park() {
    if (run.enclosing() == null) {
      LockSupport.park(this);
    } else {
      LockSupport.parkNanos(this, HEED_NANOS);
    }
  }

  private final class Blocker implements ForkJoinPool.ManagedBlocker {
    @Override
    public boolean block() {
      while (!isReleasable()) {
        park();
        run.heedSurroundings(Thread.interrupted());
      }
      return true;
    }

    @Override
    public boolean isReleasable() {
      return !ready.isEmpty() || !wokenElsewhere.isEmpty();
    }
  }

  private void admitWoken() {
    for (Task woken = wokenElsewhere.poll(); woken != null; woken = wokenElsewhere.poll()) {
      ready.add(woken);
    }
  }
}

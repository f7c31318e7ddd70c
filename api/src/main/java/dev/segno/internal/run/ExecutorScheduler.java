package dev.segno.internal.run;

import dev.segno.core.ThreadContext;
import dev.segno.internal.support.Timers;
import dev.segno.internal.task.Scheduler;
import dev.segno.internal.task.Task;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Runs the tasks of an {@link AsyncRun} on an executor. Each submission gives one turn to the task
 * that has been ready longest, so fibers are served in order whatever order the executor has.
 */
final class ExecutorScheduler extends Scheduler implements Runnable {
  private static final long TURN_NANOS = 1_000_000;
  private static final ThreadLocal<Trampoline> TRAMPOLINE =
      ThreadLocal.withInitial(Trampoline::new);

  /** Keeps the JVM stack flat when an executor runs work inside {@code execute}. */
  private static final class Trampoline {
    boolean submitting;
    @Nullable Queue<ExecutorScheduler> deferred;
    long turnStart;
  }

  private final AsyncRun<?> run;
  private final Executor executor;
  private final Queue<Task> ready = new ConcurrentLinkedQueue<>();

  ExecutorScheduler(AsyncRun<?> run, Executor executor) {
    super(run);
    this.run = run;
    this.executor = Objects.requireNonNull(executor, "executor");
  }

  /** The first turn is never deferred, since the caller may be about to wait for the future. */
  void start() {
    ready.add(run);
    submit(false);
  }

  @Override
  protected void schedule(Task task) {
    ready.add(task);
    submit(true);
  }

  private void submit(boolean deferrable) {
    Trampoline trampoline = TRAMPOLINE.get();
    boolean wasSubmitting = trampoline.submitting;
    trampoline.submitting = deferrable;
    try {
      executor.execute(this);
    } catch (RuntimeException | OutOfMemoryError refusal) {
      run.refused(refusal);
      run(); // The cleanups have to run somewhere.
    } finally {
      trampoline.submitting = wasSubmitting;
    }
  }

  @Override
  protected boolean shouldPreempt(Task task) {
    Trampoline trampoline = TRAMPOLINE.get();
    if (!task.hasPolled) {
      task.hasPolled = true;
      trampoline.turnStart = System.nanoTime();
      return false;
    }
    return System.nanoTime() - trampoline.turnStart > TURN_NANOS;
  }

  @Override
  public void run() {
    if (Timers.handOff(this)) {
      return;
    }
    Trampoline trampoline = TRAMPOLINE.get();
    Queue<ExecutorScheduler> outer = trampoline.deferred;
    boolean wasSubmitting = trampoline.submitting;
    if (wasSubmitting && outer != null) {
      outer.add(this);
      return;
    }
    Queue<ExecutorScheduler> deferred = new ArrayDeque<>(1);
    trampoline.deferred = deferred;
    trampoline.submitting = false;
    try {
      for (ExecutorScheduler next = this; next != null; next = deferred.poll()) {
        next.giveTurn();
      }
    } finally {
      trampoline.deferred = outer;
      trampoline.submitting = wasSubmitting;
    }
  }

  private void giveTurn() {
    Task task = ready.poll();
    if (task == null) {
      return; // An executor that threw had queued the work all the same.
    }
    task.takeTurn(ThreadContext.current());
    if (task.stop == Task.Stop.FINISHED) {
      task.complete();
    } else if (task.stop == Task.Stop.PREEMPTED
        && Thread.currentThread() instanceof ForkJoinWorkerThread) {
      // A fork-join worker takes its own submissions first, which would starve all other work.
      Future<?> unused = Timers.after(0, () -> schedule(task));
    } else if (task.stop == Task.Stop.PREEMPTED || !task.park()) {
      schedule(task);
    }
  }
}

package dev.segno.internal.run;

import dev.segno.core.ThreadContext;
import dev.segno.internal.support.Timers;
import dev.segno.internal.task.Scheduler;
import dev.segno.internal.task.Task;
import dev.segno.internal.threadstate.TaskThreadState;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinWorkerThread;
import org.jspecify.annotations.Nullable;

/**
 * Runs the tasks of an {@link AsyncRun} on an executor. Each submission gives one turn to the task
 * that has been ready longest, so fibers are served in order whatever order the executor has.
 */
final class ExecutorScheduler extends Scheduler implements Runnable {
  private static final long TURN_NANOS = 1_000_000;

  final Executor executor;

  /** The context class loader of the thread that started the program. */
  final @Nullable ClassLoader contextLoader = Thread.currentThread().getContextClassLoader();

  /** Whether the program has had a turn. Whatever leads to a later turn publishes this. */
  boolean hasStarted;

  private final AsyncRun<?> run;
  private final Queue<Task> ready = new ConcurrentLinkedQueue<>();

  ExecutorScheduler(AsyncRun<?> run, Executor executor) {
    super(run);
    this.run = run;
    this.executor = Objects.requireNonNull(executor, "executor");
  }

  void start() {
    ready.add(run);
    Turns.start(this);
  }

  @Override
  protected void schedule(Task task) {
    try {
      ready.add(task);
      if (Timers.isCurrentThread()) {
        Handoff.submit(this);
      } else {
        Turns.current().submit(this);
      }
    } catch (Throwable noRoom) {
      run.crashed(noRoom); // The waker may be another program, which is not at fault.
    }
  }

  /** Gives the executor the task that runs one turn. */
  void execute(ThreadContext thread) {
    // A thread that the executor starts would inherit the bound thread-locals of the waker.
    TaskThreadState.Hidden wakers = TaskThreadState.hideBindings(thread.context());
    try {
      executor.execute(this);
    } catch (Throwable refusal) {
      run.refused(refusal);
      run(); // The cleanups have to run somewhere.
    } finally {
      if (wakers != null) {
        wakers.show();
      }
    }
  }

  @Override
  protected boolean shouldPreempt(Task task) {
    Turns turns = Turns.current();
    if (!task.hasPolled) {
      task.hasPolled = true;
      turns.startNanos = System.nanoTime();
      return false;
    }
    return System.nanoTime() - turns.startNanos > TURN_NANOS;
  }

  @Override
  public void run() {
    Turns.current().accept(this);
  }

  /** {@code inCaller} says whether the executor is running this inside its {@code execute}. */
  void giveTurn(ThreadContext thread, boolean inCaller) {
    Task task = ready.poll();
    if (task == null) {
      return; // An executor that threw had queued the work all the same.
    }
    if (!hasStarted) {
      hasStarted = true;
    }
    try {
      task.takeTurn(thread);
      settle(task, inCaller);
    } catch (Throwable noRoom) {
      run.crashed(noRoom);
    }
  }

  private void settle(Task task, boolean inCaller) {
    if (task.stop == Task.Stop.FINISHED) {
      task.complete();
    } else if (task.stop == Task.Stop.PREEMPTED
        && !inCaller
        && Thread.currentThread() instanceof ForkJoinWorkerThread) {
      // A fork-join worker takes its own submissions first, which would starve all other work.
      ready.add(task);
      Handoff.submit(this);
    } else if (task.stop == Task.Stop.PREEMPTED || !task.park()) {
      schedule(task);
    }
  }

  /** What an executor's messages, such as that of a refusal, show for the task. */
  @Override
  public String toString() {
    return "a turn of a Segno program";
  }
}

package dev.segno.internal.sync;

import dev.segno.UncheckedException;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Snapshot;
import dev.segno.core.Step;
import dev.segno.core.Thrown;
import dev.segno.internal.control.Shield;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.task.CancelExit;
import dev.segno.internal.task.Cancellations;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import dev.segno.internal.task.Waiter;
import dev.segno.internal.threadstate.CarriedValue;
import dev.segno.internal.threadstate.TaskMdc;
import dev.segno.internal.threadstate.TaskThreadState;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * {@code Fiber.blocking}. What a cancellation does depends on how far the call has got:
 *
 * <pre>
 * QUEUED    the code never runs, and the cancellation lands at once
 * RUNNING   the thread is interrupted, and the fiber waits again, behind a shield
 * ENDED     a value is delivered, since it may be a resource; after a failure the cancellation lands
 * </pre>
 */
public final class BlockingExpr<T extends @Nullable Object> extends WaitExpr<T> {
  private enum Phase {
    QUEUED,
    RUNNING,
    ENDED
  }

  private final Executor executor;
  private final Callable<?> code;

  public BlockingExpr(Executor executor, Callable<?> code) {
    this.executor = Objects.requireNonNull(executor, "executor");
    this.code = Objects.requireNonNull(code, "code");
  }

  @Override
  protected @Nullable Object begin(Task task) {
    Call call = new Call(task);
    Waiter first = call.waiter;
    // A thread that the executor starts now must not inherit the program's bound thread-locals.
    TaskThreadState.Hidden hidden = TaskThreadState.hideBindings(task.machine);
    try {
      executor.execute(call);
    } catch (RuntimeException | Error refusal) {
      if (call.dequeue()) { // Otherwise the executor has run the code all the same.
        first.claim(null);
        throw refusal;
      }
    } finally {
      if (hidden != null) {
        hidden.show();
      }
    }
    return task.await(first);
  }

  private final class Call implements Runnable {
    private final Snapshot bindings;
    private final Callable<?> codeWithMdc = TaskMdc.carrying(code);

    // Guarded by this object, so that no interrupt can reach the thread's next task.
    private Waiter waiter;
    private Phase phase = Phase.QUEUED;
    private @Nullable Thread thread;
    private boolean wasInterrupted;

    // Written before the phase becomes ENDED.
    private @Nullable Object value;
    private @Nullable Throwable failure;

    Call(Task task) {
      bindings = CarriedValue.captureAll(task.machine.snapshot());
      waiter = new Caller(task);
    }

    synchronized boolean dequeue() {
      boolean isQueued = phase == Phase.QUEUED;
      if (isQueued) {
        phase = Phase.ENDED;
      }
      return isQueued;
    }

    @Override
    public void run() {
      synchronized (this) {
        if (phase != Phase.QUEUED) {
          return;
        }
        phase = Phase.RUNNING;
        thread = Thread.currentThread();
      }
      try {
        value = callWithBindings();
      } catch (Throwable thrown) {
        failure =
            thrown instanceof UncheckedException && thrown.getCause() != null
                ? thrown.getCause()
                : thrown;
      }
      Waiter woken;
      synchronized (this) {
        phase = Phase.ENDED;
        thread = null;
        if (wasInterrupted) {
          Thread.interrupted();
        }
        woken = waiter;
      }
      woken.wake(null);
    }

    private @Nullable Object callWithBindings() throws Exception {
      TaskThreadState.Visit visit = new TaskThreadState.Visit(bindings);
      try {
        return codeWithMdc.call();
      } finally {
        visit.end();
      }
    }

    private @Nullable Object outcome() {
      return failure == null ? Node.result(value) : new Thrown(failure);
    }

    private @Nullable Object interruptAndWait(Machine machine) {
      machine.enter(new Shield(this::afterInterrupt));
      Waiter second;
      synchronized (this) {
        if (phase == Phase.ENDED) {
          return null;
        }
        second = new Caller(Task.of(machine));
        waiter = second;
        wasInterrupted = true;
        thread.interrupt();
      }
      return second.task.await(second);
    }

    private @Nullable Object afterInterrupt(Machine machine, @Nullable Object unused)
        throws Exception {
      Task task = Task.of(machine);
      if (failure == null || !Cancellations.isDue(task)) {
        return outcome();
      }
      boolean onlyStopped =
          failure instanceof InterruptedException || failure instanceof CancellationException;
      return Cancellations.landNow(
          task, onlyStopped ? CancelExit.cleanupFailuresOf(failure) : List.of(failure));
    }

    private final class Caller extends Waiter {
      Caller(Task task) {
        super(task);
        takesRealTime();
      }

      @Override
      public String describe() {
        return "a call in Fiber.blocking";
      }

      @Override
      protected @Nullable Object onWake(@Nullable Object woken) {
        return wasInterrupted ? null : outcome();
      }

      @Override
      protected Node onInterrupt() {
        return dequeue() ? Step.EMPTY : PrimitiveExpr.of(Call.this::interruptAndWait);
      }

      @Override
      protected void withdraw() {} // The call is in no queue of Segno's.
    }
  }
}

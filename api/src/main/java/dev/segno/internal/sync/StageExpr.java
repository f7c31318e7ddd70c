package dev.segno.internal.sync;

import dev.segno.ControlException;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Pure;
import dev.segno.core.Step;
import dev.segno.core.Thrown;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.support.Warnings;
import dev.segno.internal.task.Cancellations;
import dev.segno.internal.task.RunFuture;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import dev.segno.internal.task.Waiter;
import dev.segno.internal.trace.Trace;
import dev.segno.internal.trace.Wrappers;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** {@code Expr.fromStage}. */
public final class StageExpr<T extends @Nullable Object> extends WaitExpr<T> {
  private final Callable<? extends CompletionStage<?>> start;

  public StageExpr(Callable<? extends CompletionStage<?>> start) {
    this.start = Objects.requireNonNull(start, "start");
  }

  @Override
  protected @Nullable Object begin(Task task) throws Exception {
    CompletionStage<?> stage = start.call();
    if (stage == null) {
      throw new ControlException(
          "The code given to fromStage returned null where a CompletionStage is due. Return"
              + " CompletableFuture.completedFuture(null) for no value.");
    }
    StageWaiter waiter = new StageWaiter(task, stage);
    CompletionStage<?> unused = stage.whenComplete(waiter.callback);
    waiter.takesRealTime();
    return task.await(waiter);
  }

  /** What a stage keeps. A stage may outlive the wait, and must not keep the program with it. */
  private static final class Callback implements BiConsumer<@Nullable Object, @Nullable Throwable> {
    volatile @Nullable StageWaiter waiter;

    @Override
    public void accept(@Nullable Object value, @Nullable Throwable failure) {
      Throwable original = failure;
      while (original instanceof CompletionException && original.getCause() != null) {
        original = Wrappers.unwrap(original);
      }
      StageWaiter waiting = waiter;
      boolean isReceived = waiting != null && waiting.receive(value, original);
      if (!isReceived && original != null && !(original instanceof CancellationException)) {
        Warnings.warn("A stage failed after the wait for it had been cancelled.", original);
      }
    }
  }

  private static final class StageWaiter extends Waiter {
    final Callback callback = new Callback();
    private final CompletionStage<?> stage;
    private volatile @Nullable Node outcome;
    private volatile @Nullable Throwable raised;
    private volatile boolean abandoned;

    StageWaiter(Task task, CompletionStage<?> stage) {
      super(task);
      this.stage = stage;
      callback.waiter = this;
    }

    /** Says whether the task will see the outcome. */
    boolean receive(@Nullable Object value, @Nullable Throwable failure) {
      raised = failure;
      outcome = failure == null ? new Pure(value) : new Thrown(failure);
      return wake(outcome) || !abandoned;
    }

    private boolean isDone() {
      try {
        return stage instanceof Future<?> future && future.isDone();
      } catch (UnsupportedOperationException minimalStage) {
        return false;
      }
    }

    /**
     * A stage that has completed can no longer be cancelled, so its outcome is delivered after all.
     */
    @Override
    protected @Nullable Object onInterrupt() {
      boolean wasPending = outcome == null && !isDone();
      if (wasPending) {
        withdraw();
      }
      if (outcome == null && isDone()) {
        // The thread that has completed it has not yet come to this waiter.
        CompletionStage<?> unused = stage.whenComplete(callback);
      }
      abandoned = true;
      Node late = outcome;
      callback.waiter = null;
      if (late == null || raised instanceof CancellationException) {
        return Step.EMPTY;
      }
      return wasPending && raised != null ? PrimitiveExpr.of(this::afterStopping) : onWake(late);
    }

    /** A stage may answer its cancellation with a failure, as one does that closes its socket. */
    private @Nullable Object afterStopping(Machine machine) throws Exception {
      return Cancellations.isDue(task)
          ? Cancellations.landNow(task, List.of(raised))
          : onWake(outcome);
    }

    @Override
    protected @Nullable Object onWake(@Nullable Object woken) {
      Throwable failure = raised;
      if (failure != null) {
        task.continueTrace(
            stage instanceof RunFuture<?> future && future.run.isDone()
                ? future.run.traceOf(failure)
                : new Trace(failure));
      }
      return woken;
    }

    @Override
    public String describe() {
      return "a CompletionStage";
    }

    /** A stage that will not be cancelled is left to itself. */
    @Override
    protected void withdraw() {
      try {
        (stage instanceof Future<?> future ? future : stage.toCompletableFuture()).cancel(true);
      } catch (UnsupportedOperationException refused) {
        // That is how a stage says so.
      } catch (RuntimeException failure) {
        Warnings.warn("Cancelling a stage failed.", failure);
      }
    }
  }

  @Override
  public String toString() {
    return "Expr[fromStage]";
  }
}

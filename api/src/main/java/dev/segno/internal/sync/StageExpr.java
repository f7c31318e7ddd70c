package dev.segno.internal.sync;

import dev.segno.ControlException;
import dev.segno.core.Node;
import dev.segno.core.Pure;
import dev.segno.core.Step;
import dev.segno.core.Thrown;
import dev.segno.internal.support.Warnings;
import dev.segno.internal.task.RunFuture;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.Traces;
import dev.segno.internal.task.WaitExpr;
import dev.segno.internal.task.Waiter;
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
    CompletionStage<?> unused = stage.whenComplete(waiter);
    waiter.takesRealTime();
    return task.await(waiter);
  }

  private static final class StageWaiter extends Waiter
      implements BiConsumer<@Nullable Object, @Nullable Throwable> {
    private final CompletionStage<?> stage;
    private volatile @Nullable Node outcome;
    private volatile boolean wasCancelled;
    private volatile boolean abandoned;

    StageWaiter(Task task, CompletionStage<?> stage) {
      super(task);
      this.stage = stage;
    }

    @Override
    public void accept(@Nullable Object value, @Nullable Throwable failure) {
      Throwable original = failure;
      while (original instanceof CompletionException && original.getCause() != null) {
        original = original.getCause();
      }
      wasCancelled = original instanceof CancellationException;
      outcome = original == null ? new Pure(value) : new Thrown(original);
      if (!wake(outcome) && abandoned && original != null && !wasCancelled) {
        Warnings.warn("A stage failed after the wait for it had been cancelled.", original);
      }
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
      abandoned = true;
      Node late = outcome;
      if (late == null) {
        withdraw();
        late = outcome;
      }
      if (late == null && isDone()) {
        // The thread that has completed it has not yet come to this waiter.
        CompletionStage<?> unused = stage.whenComplete(this);
        late = outcome;
      }
      return late == null || wasCancelled ? Step.EMPTY : onWake(late);
    }

    @Override
    protected @Nullable Object onWake(@Nullable Object woken) {
      if (stage instanceof RunFuture<?> future && future.run.isDone()) {
        Traces.pass(future.run, task);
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
}

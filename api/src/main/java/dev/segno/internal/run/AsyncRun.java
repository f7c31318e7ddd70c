package dev.segno.internal.run;

import dev.segno.core.Exit;
import dev.segno.core.HeapReserve;
import dev.segno.core.Node;
import dev.segno.core.ThreadContext;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.support.Warnings;
import dev.segno.internal.task.CancelExit;
import dev.segno.internal.task.Root;
import dev.segno.internal.task.RunFuture;
import dev.segno.internal.task.Task;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The main task of a {@code runAsync}. */
public final class AsyncRun<T extends @Nullable Object> extends Task {
  private final CompletableFuture<T> future = new RunFuture<>(this);
  private final AtomicReference<@Nullable Throwable> refusal = new AtomicReference<>();

  private AsyncRun(Node program) {
    super(Root.START, program);
  }

  public static <T extends @Nullable Object> CompletableFuture<T> start(
      Node program, Executor executor) {
    AsyncRun<T> run = new AsyncRun<>(program);
    run.inherit(ThreadContext.current().context().snapshot());
    ExecutorScheduler scheduler = new ExecutorScheduler(run, executor);
    run.scheduler = scheduler;
    CompletableFuture<T> unused = run.future.whenComplete((value, failure) -> run.abandon());
    scheduler.start();
    return run.future;
  }

  /** Once somebody else has completed the future, nobody can receive the outcome. */
  private void abandon() {
    if (!isDone()) {
      requestCancel();
    }
  }

  /** The executor will not run the program, which therefore has to end. */
  void refused(Throwable cause) {
    if (refusal.compareAndSet(null, cause)) {
      requestCancel();
    }
  }

  /** The scheduler has lost a task, so there will be no orderly end to wait for. */
  void crashed(Throwable cause) {
    for (int attempt = 0; ; attempt++) {
      try {
        if (!future.completeExceptionally(cause)) {
          Warnings.warn("Scheduling a program failed after its future had been completed.", cause);
        }
        return;
      } catch (OutOfMemoryError full) {
        HeapReserve.awaitRoom(attempt, full);
      }
    }
  }

  @Override
  public void complete() {
    super.complete();
    Throwable failure = failure();
    Throwable refused = refusal.get();
    if (refused != null) {
      if (CancelExit.isWorthReporting(failure)) {
        Exit.suppress(refused, failure);
      }
      failure = refused;
    }
    if (failure == null) {
      future.complete(Casts.typed(value()));
    } else if (!future.completeExceptionally(failure) && CancelExit.isWorthReporting(failure)) {
      Warnings.warn(
          refused == null
              ? "A program failed after its future had been completed."
              : "An executor refused a program whose future had been completed. A cancelled program"
                  + " still has cleanups to run, so let it end before you stop its executor.",
          failure);
    }
  }
}

package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Snapshot;
import dev.segno.core.ThreadContext;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.threadstate.CarriedValue;
import dev.segno.internal.threadstate.TaskThreadState;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import org.jspecify.annotations.Nullable;

/** An immutable snapshot of every visible parameter binding, for carrying them elsewhere. */
public final class Parameterization {
  private final Snapshot snapshot;

  private Parameterization(Snapshot snapshot) {
    this.snapshot = snapshot;
  }

  /** The bindings that the calling Java code sees now. */
  public static Parameterization current() {
    return new Parameterization(
        CarriedValue.captureAll(ThreadContext.current().context().snapshot()));
  }

  /** These bindings, with {@code parameter} bound to {@code value}. */
  public <V extends @Nullable Object> Parameterization and(Parameter<V> parameter, V value) {
    return new Parameterization(snapshot.with(parameter.key, parameter.stored(value)));
  }

  /** Runs {@code body}, in tail position, with exactly these bindings: outer ones are hidden. */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> with(Expr<? extends T> body) {
    return PrimitiveExpr.around(
        body,
        machine -> {
          machine.setBindings(CarriedValue.copyAll(snapshot));
        });
  }

  /** A task that runs {@code task} with exactly these bindings, on whichever thread calls it. */
  public Runnable wrapRunnable(Runnable task) {
    Objects.requireNonNull(task, "task");
    return () -> {
      TaskThreadState.Visit visit = new TaskThreadState.Visit(snapshot);
      try {
        task.run();
      } finally {
        visit.end();
      }
    };
  }

  /** A task that calls {@code task} with exactly these bindings, on whichever thread calls it. */
  public <T extends @Nullable Object> Callable<T> wrapCallable(Callable<T> task) {
    Objects.requireNonNull(task, "task");
    return () -> {
      TaskThreadState.Visit visit = new TaskThreadState.Visit(snapshot);
      try {
        return task.call();
      } finally {
        visit.end();
      }
    };
  }

  /** A view of {@code executor} on which each task sees the bindings of its submitter. */
  public static ExecutorService propagating(ExecutorService executor) {
    return new PropagatingExecutor(Objects.requireNonNull(executor, "executor"));
  }

  /** A view of {@code executor} on which each task sees the bindings of its submitter. */
  public static Executor propagating(Executor executor) {
    Objects.requireNonNull(executor, "executor");
    return task -> executor.execute(new PropagatingExecutor.Wrapped(task));
  }
}

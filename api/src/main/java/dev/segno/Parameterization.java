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

/**
 * A snapshot of all the {@link Parameter} bindings of one moment, for carrying them to code that
 * runs later or on another thread.
 *
 * <pre>{@code
 * Parameter<String> tenant = Parameter.of("tenant", "none");
 * Parameterization saved = tenant.getWith("acme", Parameterization::current);
 *
 * Callable<String> task = saved.wrapCallable(tenant::get);
 * ForkJoinPool.commonPool().submit(task).get(); // => acme
 * }</pre>
 *
 * <p>The snapshot includes the entries of {@link dev.segno.slf4j.Mdc} and the values of {@link
 * dev.segno.fiber.ThreadLocals}. It is immutable and safe to share. Fibers need no snapshot, since
 * a fiber starts with the bindings of the code that forked it.
 */
public final class Parameterization {
  private final Snapshot snapshot;

  private Parameterization(Snapshot snapshot) {
    this.snapshot = snapshot;
  }

  /**
   * Takes a snapshot of the bindings that the calling Java code sees, inside a program or outside.
   *
   * @return the bindings of this moment; later bindings do not change the snapshot
   */
  public static Parameterization current() {
    return new Parameterization(
        CarriedValue.captureAll(ThreadContext.current().context().snapshot()));
  }

  /**
   * Makes a snapshot with one more binding, and leaves this snapshot as it is. What the parameter's
   * converter throws comes out of this call.
   *
   * @param <V> the type of the parameter's value
   * @param parameter the parameter to bind; a binding that it has already is replaced
   * @param value its value in the new snapshot
   * @return the new snapshot
   */
  public <V extends @Nullable Object> Parameterization and(Parameter<V> parameter, V value) {
    return new Parameterization(snapshot.with(parameter.key, parameter.stored(value)));
  }

  /**
   * Runs {@code body} with exactly the bindings of this snapshot. A parameter that the snapshot
   * does not bind has its initial value, even if the surrounding program binds it.
   *
   * @param <T> the type of the result
   * @param body the program to run, in tail position
   * @return a program that gives the value of {@code body}, or raises its failure
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> with(Expr<? extends T> body) {
    return PrimitiveExpr.around(
        body,
        machine -> {
          machine.setBindings(CarriedValue.copyAll(snapshot));
        });
  }

  /**
   * Makes a task that runs with exactly the bindings of this snapshot, on any thread. The thread's
   * own bindings are hidden during the call, and are back afterwards.
   *
   * @param task the code to wrap
   * @return a task that runs {@code task}, and throws whatever that throws
   */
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

  /**
   * Makes a task that computes a value with exactly the bindings of this snapshot, on any thread.
   * The thread's own bindings are hidden during the call, and are back afterwards.
   *
   * @param <T> the type of the result
   * @param task the code to wrap
   * @return a task that gives the result of {@code task}, or throws whatever that throws
   */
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

  /**
   * Makes a view of an executor service on which each task sees the bindings that its submitter
   * had.
   *
   * <pre>{@code
   * Parameter<String> tenant = Parameter.of("tenant", "none");
   * ExecutorService pool = Parameterization.propagating(Executors.newFixedThreadPool(2));
   * tenant.callWith("acme", () -> pool.submit(tenant::get).get()); // => acme
   * pool.shutdown();
   * }</pre>
   *
   * <p>Shutting down or closing the view does the same to {@code executor}. The view gives the
   * futures and throws the refusals of {@code executor}, and {@code shutdownNow} lists a task of
   * {@code execute} as it was submitted.
   *
   * @param executor the service that runs the tasks
   * @return the view; tasks that are given to {@code executor} directly see no bindings
   */
  public static ExecutorService propagating(ExecutorService executor) {
    return new PropagatingExecutor(Objects.requireNonNull(executor, "executor"));
  }

  /**
   * Makes a view of an executor on which each task sees the bindings that its submitter had.
   *
   * <pre>{@code
   * Parameter<String> tenant = Parameter.of("tenant", "none");
   * Executor threadPerTask = task -> new Thread(task).start();
   * Executor threads = Parameterization.propagating(threadPerTask);
   * tenant.getWith("acme", () -> CompletableFuture.supplyAsync(tenant::get, threads)).get(); // => acme
   * }</pre>
   *
   * @param executor the executor that runs the tasks
   * @return the view, whose {@code execute} throws whatever that of {@code executor} throws
   */
  public static Executor propagating(Executor executor) {
    return new PropagatingExecutor.Plain(Objects.requireNonNull(executor, "executor"));
  }

  @Override
  public String toString() {
    return snapshot.describe();
  }
}

package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.control.Shield;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.EnterExpr;
import dev.segno.internal.expr.ReducibleExpr;
import dev.segno.internal.group.FiberGroup;
import dev.segno.internal.sync.SleepExpr;
import dev.segno.internal.task.Deadline;
import dev.segno.internal.task.FiberTask;
import dev.segno.internal.task.JoinExpr;
import dev.segno.internal.task.Task;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * A lightweight thread of a program. Under {@link Expr#run} fibers take turns on the calling
 * thread, in a repeatable order; under {@link Expr#runAsync} they run in parallel on the executor.
 * One that never waits is pre-empted.
 *
 * <p>Cancelling a fiber runs its cleanups. It cannot be caught, and never interrupts a cleanup.
 */
public final class Fiber<T extends @Nullable Object> {
  private static final Expr<@Nullable Void> PAUSE = new SleepExpr(Duration.ZERO);

  private static final Delimiter LIFT_SHIELD = new Delimiter(Delimiter.LIFTS) {};

  final Task task;

  Fiber(Task task) {
    this.task = task;
  }

  /**
   * Starts {@code body} as a new fiber, with the current parameter bindings but no prompt or
   * handler. It may outlive its parent; when the main program ends, it is cancelled. A failure that
   * nobody joins is logged.
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<Fiber<T>> fork(Expr<? extends T> body) {
    Node node = Casts.node(body, "body");
    return new ReducibleExpr<>() {
      @Override
      public Object reduce(Machine machine) {
        return new Fiber<T>(FiberTask.fork(Task.of(machine), node));
      }
    };
  }

  /** Gives the fiber that runs this. Every run, also a nested one, has a main fiber of its own. */
  @CheckReturnValue
  public static Expr<Fiber<?>> current() {
    return ReducibleExpr.of(
        machine -> {
          Task task = Task.of(machine);
          task.ensureScheduler(); // Only a task that has one tells its joiners when it ends.
          return new Fiber<>(task);
        });
  }

  /** Waits for at least {@code duration}, letting other fibers run. */
  @CheckReturnValue
  public static Expr<@Nullable Void> sleep(Duration duration) {
    return new SleepExpr(duration);
  }

  /** Lets the other fibers that are ready have a turn. */
  @CheckReturnValue
  public static Expr<@Nullable Void> pause() {
    return PAUSE;
  }

  /**
   * Runs each task as a fiber, and gives their values in order. The first failure cancels the rest,
   * and is raised once they have ended. The tasks reach the caller's {@code answer} clauses.
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<List<T>> all(
      List<? extends Expr<? extends T>> tasks) {
    return tasks.isEmpty() ? Expr.of(List.of()) : FiberGroup.of(nodes(tasks), false);
  }

  /**
   * Runs each task as a fiber. The first to end, with a value or a failure, decides the outcome
   * once the rest have been cancelled. The tasks reach the caller's {@code answer} clauses.
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> race(List<? extends Expr<? extends T>> tasks) {
    if (tasks.isEmpty()) {
      throw new IllegalArgumentException(
          "A race of no tasks would never end. Give it at least one.");
    }
    return FiberGroup.of(nodes(tasks), true);
  }

  /**
   * Runs {@code body} in the calling fiber. If it has not ended after {@code limit}, it is
   * cancelled, and {@link TimeoutException} is raised once its cleanups have run.
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> timeout(
      Duration limit, Expr<? extends T> body) {
    return Deadline.around(limit, body);
  }

  /** Runs {@code body} with cancellation, and timeouts from outside it, held back until it ends. */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> uncancellable(Expr<? extends T> body) {
    return Shield.block(
        Node.Kind.UNCANCELLABLE, Casts.node(body, "body"), (machine, value) -> Node.result(value));
  }

  /**
   * Lets one part of an acquisition or of an {@link #uncancellable} block be cancelled. Use it for
   * a wait that has taken nothing until it ends. If the wait does end, its value is not lost.
   *
   * <pre>{@code
   * Channel<String> pool = Channel.bounded(1);
   * Expr<Integer> borrow =
   *     Expr.bracket(
   *         Fiber.cancellable(pool.receive()),
   *         item -> Expr.of(item.orElseThrow().length()),
   *         item -> pool.send(item.orElseThrow()));
   * }</pre>
   *
   * <p>It lifts only the nearest such block. In a cleanup, or outside any block, it changes
   * nothing.
   *
   * @param wait the part that may be cancelled
   * @param <T> the type of its value
   * @return a program that gives the value of {@code wait}, and raises what that raises
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> cancellable(Expr<? extends T> wait) {
    return EnterExpr.of(LIFT_SHIELD, Objects.requireNonNull(wait, "wait"));
  }

  /**
   * Waits for the fiber to end, and gives its value. Raises its original failure, or {@link
   * java.util.concurrent.CancellationException} if it was cancelled. Raises {@link Deadlock} if the
   * fiber is waiting for this one.
   */
  @CheckReturnValue
  public Expr<T> join() {
    return new JoinExpr<>(task, false);
  }

  /**
   * Cancels the fiber, and waits until its cleanups have run. One that has ended is left as it is.
   */
  @CheckReturnValue
  public Expr<@Nullable Void> cancel() {
    return new JoinExpr<>(task, true);
  }

  private static List<Node> nodes(List<? extends Expr<?>> tasks) {
    return tasks.stream().map(task -> Casts.node(task, "task")).toList();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Fiber<?> fiber && fiber.task == task;
  }

  @Override
  public int hashCode() {
    return task.hashCode();
  }

  @Override
  public String toString() {
    return task.toString();
  }
}

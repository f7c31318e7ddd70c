package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Fn2;
import dev.segno.MarkSet;
import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.generator.Generator;
import dev.segno.internal.control.PublicTypes;
import dev.segno.internal.control.Shield;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.EnterExpr;
import dev.segno.internal.expr.ReducibleExpr;
import dev.segno.internal.group.FiberGroup;
import dev.segno.internal.group.FiberScope;
import dev.segno.internal.group.Traversal;
import dev.segno.internal.marks.MarkView;
import dev.segno.internal.sync.BlockingExpr;
import dev.segno.internal.sync.SleepExpr;
import dev.segno.internal.task.Deadline;
import dev.segno.internal.task.FiberTask;
import dev.segno.internal.task.JoinExpr;
import dev.segno.internal.task.Task;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * A lightweight thread of a program. A fiber that waits holds no thread, so a program may have
 * millions.
 *
 * <pre>{@code
 * Expr<String> slow = Fiber.sleep(Duration.ofMillis(1)).thenReturn("news");
 * Fiber.fork(slow).flatMap(fiber -> fiber.join()).run(); // => news
 * Fiber.all(List.of(slow, Expr.of("mail"))).run(); // => [news, mail]
 * }</pre>
 *
 * <p>Under {@link Expr#run} the fibers take turns on the calling thread, in a repeatable order.
 * Under {@link Expr#runAsync} they run in parallel on the executor. A fiber that never waits is
 * made to give the others a turn, between two of its steps.
 *
 * <p>Cancelling a fiber runs its cleanups. A cancellation cannot be caught, never cuts a cleanup
 * short, and never drops a value that is being returned. It lands before the fiber's next step, so
 * it does not stop Java code that is running: see {@link #blocking} for that.
 *
 * @param <T> the type of the fiber's value
 */
public final class Fiber<T extends @Nullable Object> {
  private static final Expr<@Nullable Void> PAUSE = new SleepExpr(Duration.ZERO);

  private static final Delimiter LIFT_SHIELD = new Delimiter(Delimiter.LIFTS) {};

  /** Starts the fibers that end with one {@link Fiber#scope}. The children may use it too. */
  public interface Scope {
    /**
     * Starts {@code child} as a fiber of this scope. It has the parameter bindings of the code that
     * starts it, and reaches that code's {@code answer} clauses.
     *
     * @param <T> the type of the new fiber's value
     * @param child the program to run
     * @return a program that gives the new fiber at once, or raises {@link
     *     dev.segno.ControlException} if the scope has ended
     */
    @CheckReturnValue
    <T extends @Nullable Object> Expr<Fiber<T>> fork(Expr<? extends T> child);
  }

  private record OpenScope(FiberScope scope) implements Scope {
    @Override
    public <T extends @Nullable Object> Expr<Fiber<T>> fork(Expr<? extends T> child) {
      Node node = Casts.node(child, "child");
      return ReducibleExpr.of(machine -> new Fiber<T>(scope.fork(Task.of(machine), node)));
    }

    @Override
    public String toString() {
      return scope.toString();
    }
  }

  final Task task;

  Fiber(Task task) {
    this.task = task;
  }

  /**
   * Starts {@code body} as a new fiber, which has the current parameter bindings but none of the
   * current handlers or prompts. The fiber may outlive its parent, and is cancelled when the main
   * program ends. A failure that nobody joins is logged. For a fiber that ends with a block of
   * code, use {@link #scope}.
   *
   * @param <T> the type of the new fiber's value
   * @param body the program to run
   * @return a program that gives the new fiber at once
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

  /**
   * Finds the running fiber. Every run, also a nested one, has a main fiber of its own.
   *
   * @return a program that gives the fiber that runs it
   */
  @CheckReturnValue
  public static Expr<Fiber<?>> current() {
    return ReducibleExpr.of(
        machine -> {
          Task task = Task.of(machine);
          task.ensureScheduler(); // Only a task that has one tells its joiners when it ends.
          return new Fiber<>(task);
        });
  }

  /**
   * Waits for some time, while other fibers run. The wait holds no thread, and can be cancelled.
   *
   * @param duration the least time to wait; with zero or less, the other fibers only get a turn
   * @return a program that gives null when the time has passed
   */
  @CheckReturnValue
  public static Expr<@Nullable Void> sleep(Duration duration) {
    return new SleepExpr(duration);
  }

  /**
   * Lets the other fibers that are ready have a turn.
   *
   * @return a program that gives null when this fiber has its turn again
   */
  @CheckReturnValue
  public static Expr<@Nullable Void> pause() {
    return PAUSE;
  }

  /**
   * Runs each task as a fiber, and collects their values. The first failure cancels the rest. The
   * tasks reach the caller's {@code answer} clauses, and have all ended when the caller goes on. To
   * limit how many run at once, use {@link #traverse}.
   *
   * @param <T> the type of the tasks' values
   * @param tasks the programs to run side by side
   * @return a program that gives an unmodifiable list of the values, in the order of {@code tasks};
   *     or raises the first failure, with any others as suppressed exceptions
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<List<T>> all(
      List<? extends Expr<? extends T>> tasks) {
    return Objects.requireNonNull(tasks, "tasks").isEmpty()
        ? Expr.of(List.of())
        : FiberGroup.of(nodes(tasks), FiberGroup.Purpose.ALL);
  }

  /**
   * Runs each task as a fiber, and takes the outcome of the first that ends, with a value or a
   * failure. The others are cancelled, and have ended when the caller goes on. The tasks reach the
   * caller's {@code answer} clauses.
   *
   * <p>If two tasks end together, one value is dropped. So choose between channels with {@link
   * Channel#select}, not with a race.
   *
   * @param <T> the type of the tasks' values
   * @param tasks the programs to run side by side
   * @return a program that gives the value of the first task to end, or raises its failure
   * @throws IllegalArgumentException if {@code tasks} is empty
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> race(List<? extends Expr<? extends T>> tasks) {
    if (Objects.requireNonNull(tasks, "tasks").isEmpty()) {
      throw new IllegalArgumentException(
          "A race of no tasks would never end. Give it at least one.");
    }
    return FiberGroup.of(nodes(tasks), FiberGroup.Purpose.RACE);
  }

  /**
   * Runs each task as a fiber, and gives the value of the first that succeeds. The others are then
   * cancelled, and have ended when the caller goes on. The tasks reach the caller's {@code answer}
   * clauses.
   *
   * <pre>{@code
   * Expr<String> cache = Expr.raise(new IOException("not cached"));
   * Expr<String> origin = Fiber.sleep(Duration.ofMillis(1)).thenReturn("page");
   * Fiber.firstSuccess(List.of(cache, origin)).run(); // => page
   * }</pre>
   *
   * @param <T> the type of the tasks' values
   * @param tasks the alternatives
   * @return a program that gives the first value; if every task fails, it raises the failure that
   *     came first, with the others as suppressed exceptions
   * @throws IllegalArgumentException if {@code tasks} is empty
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> firstSuccess(
      List<? extends Expr<? extends T>> tasks) {
    if (Objects.requireNonNull(tasks, "tasks").isEmpty()) {
      throw new IllegalArgumentException(
          "Fiber.firstSuccess of no tasks could never succeed. Give it at least one.");
    }
    return FiberGroup.of(nodes(tasks), FiberGroup.Purpose.FIRST_SUCCESS);
  }

  /**
   * Runs two programs of any types side by side, as fibers, and combines their values. If one
   * fails, the other is cancelled. Both reach the caller's {@code answer} clauses, and have ended
   * when the caller goes on.
   *
   * <pre>{@code
   * Fiber.both(Expr.of("tea"), Expr.of(3), (item, price) -> item + " for " + price).run(); // => tea for 3
   * }</pre>
   *
   * @param <A> the type of the first value
   * @param <B> the type of the second value
   * @param <V> the type of the combined value
   * @param first one program
   * @param second the other program
   * @param combine makes the result from the two values, in the calling fiber
   * @return a program that gives the combined value, or raises the first failure
   */
  @CheckReturnValue
  public static <A extends @Nullable Object, B extends @Nullable Object, V extends @Nullable Object>
      Expr<V> both(
          Expr<? extends A> first,
          Expr<? extends B> second,
          Fn2<? super A, ? super B, ? extends V> combine) {
    List<Node> tasks = List.of(Casts.node(first, "first"), Casts.node(second, "second"));
    Objects.requireNonNull(combine, "combine");
    return FiberGroup.<List<@Nullable Object>>of(tasks, FiberGroup.Purpose.ALL)
        .map(values -> combine.apply(Casts.<A>typed(values.get(0)), Casts.<B>typed(values.get(1))));
  }

  /**
   * Runs {@code body} for each item, on at most {@code limit} fibers, and gives the values in the
   * order of the items. The first failure cancels the rest. The fibers reach the caller's {@code
   * answer} clauses, and have ended when the caller goes on.
   *
   * <pre>{@code
   * Fiber.traverse(2, List.of("tea", "scones", "jam"), item -> Expr.of(item.length())).run(); // => [3, 6, 3]
   * }</pre>
   *
   * <p>A fiber takes the next item when it has finished one, so the items are read only as they are
   * needed. A {@link Generator} is the exception: the caller runs it to its end first. To work on a
   * generator's elements as they come, use its {@code mapConcurrent}.
   *
   * @param <A> the type of the items
   * @param <B> the type of the value for one item
   * @param limit the most fibers to start
   * @param items the inputs
   * @param body makes the program for one item
   * @return a program that gives an unmodifiable list of the values, or raises the first failure
   * @throws IllegalArgumentException if {@code limit} is less than 1
   */
  @CheckReturnValue
  public static <A extends @Nullable Object, B extends @Nullable Object> Expr<List<B>> traverse(
      int limit, Iterable<? extends A> items, Fn<? super A, ? extends Expr<? extends B>> body) {
    if (limit < 1) {
      throw new IllegalArgumentException(
          "Fiber.traverse: limit must be at least 1, not " + limit + ".");
    }
    Objects.requireNonNull(items, "items");
    Fn<@Nullable Object, @Nullable Object> each = Casts.untyped(body, "body");
    return items instanceof Generator<?>
        ? Expr.traverse(items, item -> Expr.<A>of(item))
            .flatMap(all -> Traversal.of(limit, all, each))
        : Traversal.of(limit, items, each);
  }

  /**
   * Runs {@code body} in the calling fiber, with a {@link Scope} in which it can start fibers that
   * do not outlive it. When {@code body} ends, in whatever way, the children that are left are
   * cancelled, and the caller goes on once they have ended. Join a child to let it finish.
   *
   * <pre>{@code
   * Channel<String> news = Channel.bounded(0);
   * Expr<Void> publisher = Expr.range(0, Integer.MAX_VALUE, n -> news.send("item " + n));
   * Fiber.scope(scope -> scope.fork(publisher).then(news.receive())).run(); // => Optional[item 0]
   * }</pre>
   *
   * <p>If a child fails, {@code body} and the other children are cancelled, whether or not anything
   * joins that child. Cancelling a child is not a failure.
   *
   * @param <T> the type of the value of {@code body}
   * @param body makes the program to run, from the scope
   * @return a program that gives the value of {@code body}, or raises the first failure of {@code
   *     body} or a child, with any others as suppressed exceptions
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> scope(
      Fn<Scope, ? extends Expr<? extends T>> body) {
    Objects.requireNonNull(body, "body");
    return FiberScope.of(scope -> body.apply(new OpenScope(scope)));
  }

  /**
   * Calls Java code that blocks its thread, such as a JDBC query, on a thread of {@code executor}.
   * The fiber waits without holding a thread of its own. The code sees the fiber's parameters,
   * bound MDC entries and {@link ThreadState}.
   *
   * <pre>{@code
   * ExecutorService io = Executors.newCachedThreadPool();
   * Expr<String> query = Fiber.blocking(io, () -> {
   *   Thread.sleep(60_000);
   *   return "rows";
   * });
   * Fiber.timeout(Duration.ofMillis(10), query)
   *     .catching(TimeoutException.class, late -> Expr.of("too slow"))
   *     .run(); // => too slow
   * io.shutdown();
   * }</pre>
   *
   * <p>A cancellation or timeout interrupts the thread, and then waits until the code has ended.
   * Code that has not started never starts. If the code returns a value despite the interrupt, the
   * program receives that value, and the cancellation lands before its next step.
   *
   * @param <T> the type of the value of {@code code}
   * @param executor supplies the thread; give blocking calls a pool apart from the fibers' own
   * @param code the call to make each time the program runs
   * @return a program that gives the value of {@code code}, or raises what {@code code} throws, or
   *     the executor's refusal
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> blocking(
      Executor executor, Callable<? extends T> code) {
    return new BlockingExpr<>(executor, code);
  }

  /**
   * Runs {@code body} in the calling fiber, and cancels it if it has not ended in time. The
   * cancellation lands before the next step of {@code body}, so Java code that is running finishes
   * first, and a value that is already being returned still arrives.
   *
   * <pre>{@code
   * Fiber.timeout(Duration.ofMillis(10), Fiber.sleep(Duration.ofHours(1)).thenReturn("answer"))
   *     .catching(TimeoutException.class, late -> Expr.of(late.getMessage()))
   *     .run(); // => Timed out after 10 ms
   * }</pre>
   *
   * @param <T> the type of the value of {@code body}
   * @param limit how long {@code body} may take
   * @param body the program to run
   * @return a program that gives the value of {@code body} or raises its failure; if the time runs
   *     out, it raises {@link TimeoutException} once the cleanups of {@code body} have run
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> timeout(
      Duration limit, Expr<? extends T> body) {
    return Deadline.around(limit, body);
  }

  /**
   * Runs {@code body} to its end, even if the fiber is cancelled or an enclosing timeout passes
   * meanwhile. That cancellation lands after {@code body}. A timeout inside {@code body} works as
   * usual.
   *
   * @param <T> the type of the value of {@code body}
   * @param body the program to protect
   * @return a program that gives the value of {@code body}, or raises its failure
   */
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
   * Waits for this fiber to end. Cancelling the wait does not cancel this fiber.
   *
   * @return a program that gives this fiber's value or raises its original failure; it raises
   *     {@link java.util.concurrent.CancellationException} if this fiber was cancelled, and {@link
   *     Deadlock} if this fiber is waiting for the caller
   */
  @CheckReturnValue
  public Expr<T> join() {
    return new JoinExpr<>(task, false);
  }

  /**
   * Cancels this fiber, and waits until its cleanups have run. A fiber that has ended is left as it
   * is.
   *
   * @return a program that gives null once this fiber has ended, or raises {@link Deadlock} if this
   *     fiber's cleanup is waiting for the caller
   */
  @CheckReturnValue
  public Expr<@Nullable Void> cancel() {
    return new JoinExpr<>(task, true);
  }

  private static List<Node> nodes(List<? extends Expr<?>> tasks) {
    return tasks.stream().map(task -> Casts.node(task, "task")).toList();
  }

  /**
   * Takes a sample of this fiber's marks and parameter bindings. Any thread may call it, and the
   * fiber is neither stopped nor slowed, so a profiler can call it on a timer.
   *
   * <p>The sample is exact while the fiber waits or is inside a Java call. If another thread is
   * just moving the fiber into or out of a handler, prompt or cleanup, the sample may lack or
   * repeat the marks next to that place.
   *
   * @return the marks of the fiber's frames; none before it has started or after it has ended
   */
  public MarkSet marks() {
    return PublicTypes.markSet(MarkView.of(task.machine));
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

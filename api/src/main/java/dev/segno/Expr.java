package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Node;
import dev.segno.generator.Generator;
import dev.segno.internal.control.Cleanup;
import dev.segno.internal.control.Resource;
import dev.segno.internal.direct.Unwoven;
import dev.segno.internal.exception.CatchExpr;
import dev.segno.internal.exception.RaiseExpr;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.DeferExpr;
import dev.segno.internal.expr.ExprNode;
import dev.segno.internal.expr.FlatMapExpr;
import dev.segno.internal.expr.ForEachExpr;
import dev.segno.internal.expr.IterateExpr;
import dev.segno.internal.expr.JavaCallExpr;
import dev.segno.internal.expr.MapExpr;
import dev.segno.internal.expr.RangeExpr;
import dev.segno.internal.expr.ThenExpr;
import dev.segno.internal.expr.ValueExpr;
import dev.segno.internal.expr.ZipExpr;
import dev.segno.internal.run.AsyncRun;
import dev.segno.internal.run.Run;
import dev.segno.internal.sync.StageExpr;
import dev.segno.internal.trace.NamedExpr;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An immutable description of a computation that gives a {@code T}.
 *
 * <p>Building one runs nothing. It may be run any number of times, on any number of threads. Its
 * frames are on the heap, so recursion through {@link #flatMap} or {@link #defer} needs no Java
 * stack, and a call in tail position takes no space at all. An exception that a lambda throws is
 * raised at that point of the program.
 */
public sealed interface Expr<T extends @Nullable Object> permits ExprNode {
  /** Gives {@code value}, which may be null. */
  @CheckReturnValue
  static <T extends @Nullable Object> Expr<T> of(T value) {
    return new ValueExpr<>(value);
  }

  /** Does nothing, and gives null. */
  @CheckReturnValue
  static Expr<@Nullable Void> unit() {
    return ValueExpr.UNIT;
  }

  /** Calls {@code code} each time it runs, and gives its value. */
  @CheckReturnValue
  static <T extends @Nullable Object> Expr<T> call(Callable<? extends T> code) {
    return JavaCallExpr.call(code);
  }

  /** Calls {@code code} each time it runs. */
  @CheckReturnValue
  static Expr<@Nullable Void> exec(Action code) {
    return JavaCallExpr.exec(code);
  }

  /** Builds an expression each time it runs, and runs that. Put recursive calls in one. */
  @CheckReturnValue
  static <T extends @Nullable Object> Expr<T> defer(Callable<? extends Expr<? extends T>> code) {
    return new DeferExpr<>(code);
  }

  /** Raises {@code failure}, as {@code throw} does. */
  @CheckReturnValue
  static <T extends @Nullable Object> Expr<T> raise(Throwable failure) {
    return new RaiseExpr<>(failure, false);
  }

  /**
   * Starts a stage and waits for it, letting other fibers run. A failure is raised as the original
   * exception. Cancelling the wait cancels the stage, and does not wait for one that refuses.
   */
  @CheckReturnValue
  static <T extends @Nullable Object> Expr<T> fromStage(
      Callable<? extends CompletionStage<? extends T>> start) {
    return new StageExpr<>(start);
  }

  /** Opens a resource, runs {@code body}, and closes it exactly once: see {@link #bracket}. */
  @CheckReturnValue
  static <R extends @Nullable AutoCloseable, T extends @Nullable Object> Expr<T> using(
      Callable<? extends R> open, Fn<? super R, ? extends Expr<? extends T>> body) {
    return Expr.<R, T>bracket(
        call(open), body, resource -> resource == null ? unit() : exec(resource::close));
  }

  /**
   * Acquires a resource, runs {@code body}, and releases it exactly once: on return, failure,
   * abort, a jump out, cancellation or a discard, but not on a suspension. Acquiring and releasing
   * cannot be cancelled. A continuation that would enter the body again after the release, or while
   * it is running elsewhere, raises {@link ContinuationViolation}.
   */
  @CheckReturnValue
  static <R extends @Nullable Object, T extends @Nullable Object> Expr<T> bracket(
      Expr<? extends R> acquire,
      Fn<? super R, ? extends Expr<? extends T>> body,
      Fn<? super R, ? extends Expr<?>> release) {
    return Resource.bracket(
        acquire, Casts.untyped(body, "body"), Casts.untyped(release, "release"));
  }

  /** Runs {@code body} for each number from {@code from} up to {@code toExclusive}. */
  @CheckReturnValue
  static Expr<@Nullable Void> range(
      int from, int toExclusive, Fn<Integer, ? extends Expr<?>> body) {
    return new RangeExpr(from, toExclusive, body);
  }

  /**
   * Runs {@code body} for each item, in constant space. A continuation captured in the loop sees
   * the same remaining items each time it is resumed. A generator runs as by {@link
   * Generator#each}.
   */
  @CheckReturnValue
  static <A extends @Nullable Object> Expr<@Nullable Void> forEach(
      Iterable<? extends A> items, Fn<? super A, ? extends Expr<?>> body) {
    return items instanceof Generator<? extends A> generator
        ? generator.each(body)
        : new ForEachExpr<>(items, body, false);
  }

  /** As {@link #forEach}, and gives the results in order, as an unmodifiable list. */
  @CheckReturnValue
  static <A extends @Nullable Object, B extends @Nullable Object> Expr<List<B>> traverse(
      Iterable<? extends A> items, Fn<? super A, ? extends Expr<? extends B>> body) {
    return items instanceof Generator<? extends A> generator
        ? GeneratorTraversal.of(generator, body)
        : new ForEachExpr<>(items, body, true);
  }

  /** Applies {@code next} while {@code hasNext} holds, and gives the first state where it fails. */
  @CheckReturnValue
  static <S extends @Nullable Object> Expr<S> iterate(
      S seed, Predicate<? super S> hasNext, Fn<? super S, ? extends Expr<? extends S>> next) {
    return new IterateExpr<>(seed, hasNext, next);
  }

  /** Runs this, and gives what {@code fn} makes of its value. */
  @CheckReturnValue
  default <U extends @Nullable Object> Expr<U> map(Fn<? super T, ? extends U> fn) {
    return new MapExpr<>(null, this, fn);
  }

  /** Runs this, and then, in tail position, the expression that {@code fn} makes of its value. */
  @CheckReturnValue
  default <U extends @Nullable Object> Expr<U> flatMap(
      Fn<? super T, ? extends Expr<? extends U>> fn) {
    return new FlatMapExpr<>(null, this, fn);
  }

  /** Runs this, drops its value, and runs {@code next} in tail position. */
  @CheckReturnValue
  default <U extends @Nullable Object> Expr<U> then(Expr<? extends U> next) {
    return new ThenExpr<>(this, next);
  }

  /** Runs this, and gives {@code value} in place of its own. */
  @CheckReturnValue
  default <U extends @Nullable Object> Expr<U> thenReturn(U value) {
    return then(of(value));
  }

  /** Runs this and then {@code other}, and combines their values. */
  @CheckReturnValue
  default <U extends @Nullable Object, V extends @Nullable Object> Expr<V> zip(
      Expr<? extends U> other, Fn2<? super T, ? super U, ? extends V> combine) {
    return new ZipExpr<>(this, other, combine);
  }

  /**
   * If this raises an {@code X}, runs its cleanups and then {@code recover}, as {@code catch} does.
   * It never sees an abort or a cancellation.
   */
  @CheckReturnValue
  default <X extends Throwable> Expr<T> catching(
      Class<X> type, Fn<? super X, ? extends Expr<? extends T>> recover) {
    return new CatchExpr<>(type, true, recover, this);
  }

  /**
   * Runs {@code cleanup} whenever this is left for good, as {@code finally} does: on return,
   * failure, abort, a jump out, cancellation or a discard, but not on a suspension. The cleanup
   * cannot be cancelled. If it fails during another failure, it is added to that one as suppressed.
   */
  @CheckReturnValue
  default Expr<T> ensuring(Expr<?> cleanup) {
    return Cleanup.around(this, Casts.node(cleanup, "cleanup"));
  }

  /**
   * Names a frame for logical stack traces, which an uncaught exception carries as a suppressed
   * one. This stays in tail position; a chain of tail calls keeps its latest 32 names or more.
   */
  @CheckReturnValue
  default Expr<T> named(String name) {
    return new NamedExpr<>(this, name);
  }

  /**
   * Runs the program on this thread, with the fibers that it forks, and gives its value. It sees
   * the caller's parameters. Interrupting the thread cancels it, and leaves the interrupt flag set.
   *
   * @throws UncheckedException around a checked exception; any other failure is thrown as it is
   */
  default T run() {
    try {
      return runChecked();
    } catch (Exception failure) {
      throw Run.unchecked(failure);
    }
  }

  /** As {@link #run}, but a checked exception is thrown as it is. */
  default T runChecked() throws Exception {
    return Casts.typed(Run.toEnd((Node) this));
  }

  /**
   * Starts the program on {@code executor}, where its fibers run in parallel. It sees the caller's
   * parameters. Cancelling the future, or completing it otherwise, cancels the program. If the
   * executor refuses work, the cleanups run and the future fails with the refusal.
   */
  default CompletableFuture<T> runAsync(Executor executor) {
    return AsyncRun.start((Node) this, executor);
  }

  /**
   * Direct style: runs this as part of the calling program, and gives its value.
   *
   * <pre>{@code
   * static Expr<Integer> sum(Expr<Integer> a, Expr<Integer> b) {
   *   return Expr.of(a.await() + b.await());
   * }
   * }</pre>
   *
   * <p>The call must be in a method or lambda that returns an {@code Expr}, in a build with the
   * weaver. A failure is thrown as it was raised, even a checked one; {@link #await(Class)} lets
   * the compiler accept a {@code catch} clause for that.
   *
   * @return the value of this program
   * @throws ControlException at once, if the calling code was not woven
   */
  default T await() {
    throw Unwoven.error();
  }

  /**
   * Direct style: runs this as part of the calling program, gives its value, and tells the compiler
   * that it may throw a checked exception.
   *
   * <pre>{@code
   * static Expr<String> within(Duration limit, Expr<String> fetch) {
   *   try {
   *     return Expr.of(Fiber.timeout(limit, fetch).await(TimeoutException.class));
   *   } catch (TimeoutException late) {
   *     return Expr.of("no answer");
   *   }
   * }
   * }</pre>
   *
   * <p>The call must be in a method or lambda that returns an {@code Expr}, in a build with the
   * weaver. Every failure is thrown as it was raised, whether or not it is an {@code X}.
   *
   * @param <X> the exception that the caller must catch or declare
   * @param declared the class of that exception, which only the compiler reads
   * @return the value of this program
   * @throws X if this program raises one
   * @throws ControlException at once, if the calling code was not woven
   */
  default <X extends Throwable> T await(Class<X> declared) throws X {
    throw Unwoven.error();
  }

  /**
   * Direct style: runs this as part of the calling program, gives its value, and names this pause
   * in a stored flow.
   *
   * <pre>{@code
   * Effect<String, Boolean> approve = Effect.named("approve");
   * approve.perform("the manager").await("manager");
   * approve.perform("the director").await("director");
   * }</pre>
   *
   * <p>The call must be in a method or lambda that returns an {@code Expr}, in a build with the
   * weaver. A failure is thrown as it was raised, even a checked one. The label matters only in a
   * {@link dev.segno.direct.Durable} method.
   *
   * @param label a constant that no other pause of the method has
   * @return the value of this program
   * @throws ControlException at once, if the calling code was not woven
   */
  default T await(String label) {
    throw Unwoven.error();
  }
}

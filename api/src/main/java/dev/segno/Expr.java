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
 * A program: an immutable description of work that gives a {@code T}.
 *
 * <pre>{@code
 * Expr<Integer> port = Expr.call(() -> Integer.parseInt("eighty"))
 *     .catching(NumberFormatException.class, bad -> Expr.of(8080));
 * port.map(number -> "listening on " + number).run(); // => listening on 8080
 * }</pre>
 *
 * <p>Building a program runs nothing. {@link #run} and {@link #runAsync} run a program, any number
 * of times and on any number of threads. To <em>raise</em> an exception is to throw it inside a
 * running program. Whatever a lambda of a program throws is raised at that point. A lambda that
 * returns null where an {@code Expr} is due raises {@link ControlException}. A null argument that
 * is not a plain value throws {@link NullPointerException} at once.
 *
 * <p>Segno keeps the work that is left to do on the heap, so recursion through {@link #flatMap} or
 * {@link #defer} needs no Java stack. A program that is the last thing its caller does is in
 * <em>tail position</em>, and takes no extra space at all.
 *
 * <p>{@code toString()} names a program's outermost operation for debugging, as in {@code
 * Expr[flatMap]}.
 *
 * @param <T> the type of the value that the program gives
 */
public sealed interface Expr<T extends @Nullable Object> permits ExprNode {
  /**
   * Makes a program that gives a value which is already known.
   *
   * @param <T> the type of the value
   * @param value the value, which may be null
   * @return a program that gives {@code value} and raises nothing
   */
  @CheckReturnValue
  static <T extends @Nullable Object> Expr<T> of(T value) {
    return new ValueExpr<>(value);
  }

  /**
   * Gives the program that does nothing.
   *
   * @return a program that gives null and raises nothing
   */
  @CheckReturnValue
  static Expr<@Nullable Void> unit() {
    return ValueExpr.UNIT;
  }

  /**
   * Makes a program that calls Java code each time the program runs. A cancellation or timeout can
   * land before the call, but does not stop the code once it has started.
   *
   * @param <T> the type of the code's value
   * @param code the code to call
   * @return a program that gives the value of {@code code}, or raises what {@code code} throws
   */
  @CheckReturnValue
  static <T extends @Nullable Object> Expr<T> call(Callable<? extends T> code) {
    return JavaCallExpr.call(code);
  }

  /**
   * Makes a program that calls Java code with no result each time the program runs. A cancellation
   * or timeout can land before the call, but does not stop the code once it has started.
   *
   * @param code the code to call
   * @return a program that gives null, or raises what {@code code} throws
   */
  @CheckReturnValue
  static Expr<@Nullable Void> exec(Action code) {
    return JavaCallExpr.exec(code);
  }

  /**
   * Delays the building of a program until it runs. Put a recursive call inside {@code defer}, so
   * that building the program does not recurse on the Java stack.
   *
   * <pre>{@code
   * static Expr<Long> sum(long n) {
   *   return n == 0 ? Expr.of(0L) : Expr.defer(() -> sum(n - 1)).map(rest -> n + rest);
   * }
   * sum(100_000).run(); // => 5000050000
   * }</pre>
   *
   * @param <T> the type of the program's value
   * @param code builds a program at each run; that program runs in tail position
   * @return a program that gives the built program's value, and raises what {@code code} throws or
   *     the built program raises
   */
  @CheckReturnValue
  static <T extends @Nullable Object> Expr<T> defer(Callable<? extends Expr<? extends T>> code) {
    return new DeferExpr<>(code);
  }

  /**
   * Makes a program that fails, as a {@code throw} statement does.
   *
   * @param <T> any type, since the program gives no value
   * @param failure the exception; every run raises this same object
   * @return a program that raises {@code failure}
   */
  @CheckReturnValue
  static <T extends @Nullable Object> Expr<T> raise(Throwable failure) {
    return new RaiseExpr<>(failure, false);
  }

  /**
   * Starts asynchronous work and waits for its result. Other fibers run during the wait.
   *
   * <pre>{@code
   * Expr.fromStage(() -> CompletableFuture.supplyAsync(() -> 6 * 7)).run(); // => 42
   * }</pre>
   *
   * <p>Cancelling the wait cancels the stage, and does not wait for a stage that refuses. For a
   * future {@code f} that others also wait for, write {@code fromStage(f::copy)}, so that a timeout
   * here cancels only the copy.
   *
   * @param <T> the type of the stage's value
   * @param start gives the stage, and is called each time the program runs
   * @return a program that gives the stage's value; it raises what {@code start} throws, or the
   *     stage's own failure with no {@code CompletionException} around it
   */
  @CheckReturnValue
  static <T extends @Nullable Object> Expr<T> fromStage(
      Callable<? extends CompletionStage<? extends T>> start) {
    return new StageExpr<>(start);
  }

  /**
   * Opens a resource, runs a body with it, and closes it exactly once, as try-with-resources does.
   *
   * <pre>{@code
   * Expr.using(
   *         () -> new BufferedReader(new StringReader("first\nsecond")),
   *         reader -> Expr.call(reader::readLine))
   *     .run(); // => first
   * }</pre>
   *
   * <p>The resource is closed when the body returns, fails, is cancelled or is left for good in any
   * other way. It stays open while the body is only suspended, as at a generator's yield. Opening
   * and closing cannot be cancelled. Resuming the body a second time after the close, or while it
   * is running elsewhere, raises {@link ContinuationViolation}.
   *
   * @param <R> the type of the resource
   * @param <T> the type of the body's value
   * @param open opens the resource at each run; a null resource is not closed
   * @param body gives the program that uses the resource
   * @return a program that gives the body's value, and raises the first failure of opening, the
   *     body and closing; a failure of closing after another failure is added to that one as
   *     suppressed
   */
  @CheckReturnValue
  static <R extends @Nullable AutoCloseable, T extends @Nullable Object> Expr<T> using(
      Callable<? extends R> open, Fn<? super R, ? extends Expr<? extends T>> body) {
    return Expr.<R, T>bracket(
        call(open), body, resource -> resource == null ? unit() : exec(resource::close));
  }

  /**
   * Acquires a resource, runs a body with it, and releases it exactly once. Acquiring and releasing
   * are programs, so they may wait, and they cannot be cancelled.
   *
   * <pre>{@code
   * Deque<String> pool = new ArrayDeque<>(List.of("connection"));
   * Expr.bracket(
   *         Expr.call(pool::pop),
   *         taken -> Expr.of("used the " + taken),
   *         taken -> Expr.exec(() -> pool.push(taken)))
   *     .run(); // => used the connection
   * }</pre>
   *
   * <p>The release runs when the body returns, fails, is cancelled or is left for good in any other
   * way. It does not run while the body is only suspended, as at a generator's yield. Resuming the
   * body a second time after the release, or while it is running elsewhere, raises {@link
   * ContinuationViolation}.
   *
   * @param <R> the type of the resource
   * @param <T> the type of the body's value
   * @param acquire gives the resource; if it fails, nothing is released
   * @param body gives the program that uses the resource
   * @param release gives the program that releases the resource
   * @return a program that gives the body's value, and raises the first failure of the three parts;
   *     a failure of the release after another failure is added to that one as suppressed
   */
  @CheckReturnValue
  static <R extends @Nullable Object, T extends @Nullable Object> Expr<T> bracket(
      Expr<? extends R> acquire,
      Fn<? super R, ? extends Expr<? extends T>> body,
      Fn<? super R, ? extends Expr<?>> release) {
    return Resource.bracket(
        acquire, Casts.untyped(body, "body"), Casts.untyped(release, "release"));
  }

  /**
   * Runs a body for each number of a range, in ascending order and in constant space.
   *
   * @param from the first number
   * @param toExclusive the number to stop before; the range is empty unless this exceeds {@code
   *     from}
   * @param body gives the program for one number
   * @return a program that gives null; a failure of the body ends the loop and is raised
   */
  @CheckReturnValue
  static Expr<@Nullable Void> range(
      int from, int toExclusive, Fn<Integer, ? extends Expr<?>> body) {
    return new RangeExpr(from, toExclusive, body);
  }

  /**
   * Runs a body for each item, in order and in constant space. If the loop is suspended and then
   * resumed more than once, each resumption sees the same remaining items.
   *
   * @param <A> the type of the items
   * @param items the items; a {@link Generator} runs inside the calling program, and is closed
   *     however the loop ends
   * @param body gives the program for one item
   * @return a program that gives null; a failure of the body or the items ends the loop and is
   *     raised
   */
  @CheckReturnValue
  static <A extends @Nullable Object> Expr<@Nullable Void> forEach(
      Iterable<? extends A> items, Fn<? super A, ? extends Expr<?>> body) {
    return items instanceof Generator<? extends A> generator
        ? generator.each(body)
        : new ForEachExpr<>(items, body, false);
  }

  /**
   * Runs a body for each item, one after another, and collects the results.
   *
   * <pre>{@code
   * Expr.traverse(List.of("a", "bb"), word -> Expr.of(word.length())).run(); // => [1, 2]
   * }</pre>
   *
   * @param <A> the type of the items
   * @param <B> the type of the results
   * @param items the items; a {@link Generator} runs inside the calling program, and is closed
   *     however the loop ends
   * @param body gives the program for one item
   * @return a program that gives the results in order, as an unmodifiable list; a failure of the
   *     body or the items ends the loop and is raised
   */
  @CheckReturnValue
  static <A extends @Nullable Object, B extends @Nullable Object> Expr<List<B>> traverse(
      Iterable<? extends A> items, Fn<? super A, ? extends Expr<? extends B>> body) {
    return items instanceof Generator<? extends A> generator
        ? GeneratorTraversal.of(generator, body)
        : new ForEachExpr<>(items, body, true);
  }

  /**
   * Runs a {@code while} loop over a state, in constant space.
   *
   * <pre>{@code
   * Expr.iterate(1, n -> n < 100, n -> Expr.of(n * 2)).run(); // => 128
   * }</pre>
   *
   * @param <S> the type of the state
   * @param seed the first state
   * @param hasNext says whether the loop goes on from a state
   * @param next gives the program that computes the following state
   * @return a program that gives the first state that {@code hasNext} rejects; a failure of either
   *     function or of a turn ends the loop and is raised
   */
  @CheckReturnValue
  static <S extends @Nullable Object> Expr<S> iterate(
      S seed, Predicate<? super S> hasNext, Fn<? super S, ? extends Expr<? extends S>> next) {
    return new IterateExpr<>(seed, hasNext, next);
  }

  /**
   * Runs this program, and converts its value with a Java function.
   *
   * @param <U> the type of the converted value
   * @param fn converts the value; it is not called if this program fails
   * @return a program that gives the result of {@code fn}, and raises what this program raises or
   *     {@code fn} throws
   */
  @CheckReturnValue
  default <U extends @Nullable Object> Expr<U> map(Fn<? super T, ? extends U> fn) {
    return new MapExpr<>(null, this, fn);
  }

  /**
   * Runs this program, and then a second program that depends on its value.
   *
   * <pre>{@code
   * Expr.of("segno").flatMap(name -> Expr.call(name::toUpperCase)).run(); // => SEGNO
   * }</pre>
   *
   * @param <U> the type of the second program's value
   * @param fn gives the second program, which runs in tail position
   * @return a program that gives the second program's value, and raises the first failure of this
   *     program, {@code fn} and the second program
   */
  @CheckReturnValue
  default <U extends @Nullable Object> Expr<U> flatMap(
      Fn<? super T, ? extends Expr<? extends U>> fn) {
    return new FlatMapExpr<>(null, this, fn);
  }

  /**
   * Runs this program, drops its value, and runs another program.
   *
   * @param <U> the type of the other program's value
   * @param next runs in tail position, unless this program fails
   * @return a program that gives the value of {@code next}, and raises what either program raises
   */
  @CheckReturnValue
  default <U extends @Nullable Object> Expr<U> then(Expr<? extends U> next) {
    return new ThenExpr<>(this, next);
  }

  /**
   * Runs this program, and replaces its value.
   *
   * @param <U> the type of the new value
   * @param value the new value, which may be null
   * @return a program that gives {@code value}, and raises what this program raises
   */
  @CheckReturnValue
  default <U extends @Nullable Object> Expr<U> thenReturn(U value) {
    return then(of(value));
  }

  /**
   * Runs this program and then another, and combines their values. The two do not run at the same
   * time; {@link dev.segno.fiber.Fiber#all} does that.
   *
   * @param <U> the type of the other program's value
   * @param <V> the type of the combined value
   * @param other runs second, unless this program fails
   * @param combine takes this program's value and the other's
   * @return a program that gives the result of {@code combine}, and raises the first failure of the
   *     two programs and {@code combine}
   */
  @CheckReturnValue
  default <U extends @Nullable Object, V extends @Nullable Object> Expr<V> zip(
      Expr<? extends U> other, Fn2<? super T, ? super U, ? extends V> combine) {
    return new ZipExpr<>(this, other, combine);
  }

  /**
   * Recovers from a failure of this program, as a {@code catch} block does. The cleanups inside
   * this program run first. The recovery never sees an abort or a cancellation of this program.
   *
   * @param <X> the type of the exceptions to catch
   * @param type the class of the exceptions to catch, with their subclasses
   * @param recover gives the program to run in place of the failed one
   * @return a program that gives this program's value or the recovery's; it raises the exceptions
   *     of other classes, and what the recovery raises
   */
  @CheckReturnValue
  default <X extends Throwable> Expr<T> catching(
      Class<X> type, Fn<? super X, ? extends Expr<? extends T>> recover) {
    return new CatchExpr<>(type, true, recover, this);
  }

  /**
   * Runs a cleanup after this program, as a {@code finally} block does.
   *
   * <p>The cleanup runs when this program returns, fails, is cancelled or is left for good in any
   * other way. It does not run while this program is only suspended, as at a generator's yield. If
   * this program is resumed twice, the cleanup runs twice; {@link #bracket} releases only once.
   *
   * @param cleanup the program to run at the end, which cannot be cancelled
   * @return a program that gives this program's value, and raises the first failure of the two; a
   *     failure of the cleanup after another failure is added to that one as suppressed
   */
  @CheckReturnValue
  default Expr<T> ensuring(Expr<?> cleanup) {
    return Cleanup.around(this, Casts.node(cleanup, "cleanup"));
  }

  /**
   * Labels this program in logical stack traces. The JVM's own trace does not show the callers in a
   * program, so a failure also carries the labels around it, as one suppressed exception.
   *
   * <p>This program stays in tail position. A chain of tail calls keeps at least its latest 32
   * labels.
   *
   * @param name the label, such as {@code "read the port"}
   * @return a program that gives and raises what this program does
   */
  @CheckReturnValue
  default Expr<T> named(String name) {
    return new NamedExpr<>(this, name);
  }

  /**
   * Runs this program on the calling thread, and waits for its value. The program sees the caller's
   * {@link Parameter} bindings, and the fibers that it forks take turns on the same thread.
   *
   * <p>Inside another program, use {@link #flatMap} or {@link #await()}. A {@code run()} there
   * blocks the thread when it waits, and reaches no handler or prompt of the outer program.
   *
   * @return the value of this program
   * @throws UncheckedException if the program raises a checked exception, which is the cause; any
   *     other failure is thrown as it was raised
   * @throws java.util.concurrent.CancellationException if the program is cancelled; interrupting
   *     the thread cancels it, and leaves the interrupt flag set
   */
  default T run() {
    try {
      return runChecked();
    } catch (Exception failure) {
      throw Run.unchecked(failure);
    }
  }

  /**
   * Runs this program on the calling thread, waits for its value, and lets a checked exception
   * through unwrapped. The program sees the caller's {@link Parameter} bindings, and the fibers
   * that it forks take turns on the same thread.
   *
   * @return the value of this program
   * @throws java.util.concurrent.CancellationException if the program is cancelled; interrupting
   *     the thread cancels it, and leaves the interrupt flag set
   * @throws Exception the exception that the program raised and did not catch
   */
  default T runChecked() throws Exception {
    return Casts.typed(Run.toEnd((Node) this));
  }

  /**
   * Starts this program on an executor, where its fibers run in parallel. The program sees the
   * caller's {@link Parameter} bindings, and holds no thread while it waits.
   *
   * <pre>{@code
   * Expr.of(21).map(n -> n * 2).runAsync(ForkJoinPool.commonPool()).join(); // => 42
   * }</pre>
   *
   * <p>Cancelling the future, or completing it from outside, cancels the program. If the executor
   * refuses work, the program's cleanups run and the future fails with the refusal.
   *
   * @param executor supplies the threads
   * @return a future that completes with the program's value, or fails with what the program raises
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

package dev.segno.generator;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.ContinuationViolation;
import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.Fn2;
import dev.segno.UncheckedException;
import dev.segno.core.Node;
import dev.segno.core.Thrown;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.DeferExpr;
import dev.segno.internal.expr.OperationExpr;
import dev.segno.internal.generator.GeneratorRun;
import dev.segno.internal.generator.Yield;
import dev.segno.internal.generator.YieldKey;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A program that plain Java runs a piece at a time, passing a value each way at every pause.
 *
 * <pre>{@code
 * Coroutine<Integer, Integer, String> total = Coroutine.of((port, first) -> {
 *   int sum = first;
 *   while (sum < 100) {
 *     sum += port.yield(sum).await();
 *   }
 *   return Expr.of("full at " + sum);
 * });
 * total.resume(10); // => Yielded[value=10]
 * total.resume(95); // => Done[result=full at 105]
 * }</pre>
 *
 * <p>The body runs on the caller's thread, and one thread at a time may use a coroutine. A failure
 * of the body comes out of the call that met it, and ends the coroutine. Close a coroutine that you
 * give up, so that its cleanups run.
 *
 * @param <I> the type of the inputs, which {@link #resume} passes in
 * @param <O> the type of the outputs, which the body yields
 * @param <R> the type of the result that the body ends with
 */
public final class Coroutine<
        I extends @Nullable Object, O extends @Nullable Object, R extends @Nullable Object>
    implements AutoCloseable {
  private final GeneratorRun run;

  /** The body as a function of the first input, until it has been started. */
  private @Nullable Function<I, Expr<R>> unstarted;

  private Coroutine(GeneratorRun run, @Nullable Function<I, Expr<R>> unstarted) {
    this.run = run;
    this.unstarted = unstarted;
  }

  /**
   * Where a coroutine's body yields.
   *
   * @param <I> the type of the inputs
   * @param <O> the type of the outputs
   */
  public interface Port<I extends @Nullable Object, O extends @Nullable Object> {
    /**
     * Pauses the coroutine, and hands a value to the caller of {@link Coroutine#resume}. Outside
     * the coroutine's body, or in another fiber, the program raises {@link ControlException}.
     *
     * @param output the value that the caller gets, in a {@link Yielded}
     * @return a program that gives the input of the next {@code resume}, or raises the failure that
     *     is passed to {@link Coroutine#raise}
     */
    @CheckReturnValue
    Expr<I> yield(O output);
  }

  /**
   * How far a coroutine has come: {@link Yielded} or {@link Done}.
   *
   * @param <O> the type of the outputs
   * @param <R> the type of the result
   */
  public sealed interface Step<O extends @Nullable Object, R extends @Nullable Object> {}

  /**
   * The coroutine has paused at a yield, and can be resumed.
   *
   * @param <O> the type of the outputs
   * @param <R> the type of the result
   * @param value the output that the body yielded
   */
  public record Yielded<O extends @Nullable Object, R extends @Nullable Object>(O value)
      implements Step<O, R> {}

  /**
   * The coroutine has ended.
   *
   * @param <O> the type of the outputs
   * @param <R> the type of the result
   * @param result the value of the body
   */
  public record Done<O extends @Nullable Object, R extends @Nullable Object>(R result)
      implements Step<O, R> {}

  /**
   * Makes a coroutine. Nothing runs before the first {@link #resume}.
   *
   * @param <I> the type of the inputs
   * @param <O> the type of the outputs
   * @param <R> the type of the result
   * @param body gives the program, from the port to yield to and the first input
   * @return a coroutine that has not started
   * @throws NullPointerException if {@code body} is null
   */
  public static <I extends @Nullable Object, O extends @Nullable Object, R extends @Nullable Object>
      Coroutine<I, O, R> of(Fn2<Port<I, O>, ? super I, ? extends Expr<? extends R>> body) {
    YieldKey key = YieldKey.ofCoroutine(Objects.requireNonNull(body, "body"));
    GeneratorRun run = new GeneratorRun(key);
    Yield yielding = run.yielding;
    Port<I, O> port = output -> new OperationExpr<>(yielding, output);
    return new Coroutine<>(
        run, input -> DeferExpr.calling(() -> body.apply(port, input), "The body of a coroutine"));
  }

  /**
   * Runs the body on this thread until it yields or ends.
   *
   * @param input the first time, the body's second argument; later, the value of the paused yield
   * @return the next output, or the result
   * @throws ControlException if the coroutine has ended or is running
   * @throws UncheckedException around a checked failure of the body; others are thrown as they are
   */
  public Step<O, R> resume(I input) {
    return advance(() -> unstarted == null ? Node.result(input) : unstarted.apply(input));
  }

  /**
   * Raises a failure at the yield where the body is paused, and runs the body until it yields or
   * ends. If the body has not started or does not catch the failure, this method throws it.
   *
   * @param failure what the paused yield raises
   * @return the next output, or the result
   * @throws ControlException if the coroutine has ended or is running
   * @throws UncheckedException around a checked failure of the body; others are thrown as they are
   */
  public Step<O, R> raise(Throwable failure) {
    Objects.requireNonNull(failure, "failure");
    return advance(() -> new Thrown(failure));
  }

  /**
   * Makes an independent coroutine that is paused at the same point. Each of the two has its own
   * local variables and {@code State}, and runs its own {@code ensuring} cleanups. The Java objects
   * that the body refers to are shared.
   *
   * @return the copy
   * @throws ContinuationViolation while the coroutine holds an open resource or a live fiber
   * @throws ControlException if the coroutine has ended or is running
   */
  public Coroutine<I, O, R> copy() {
    run.acquire();
    try {
      refuseIfEnded();
      return new Coroutine<>(run.copy(), unstarted);
    } finally {
      run.release();
    }
  }

  /**
   * Ends the coroutine and runs its pending cleanups. A second call does nothing.
   *
   * @throws ControlException if the coroutine is running
   * @throws UncheckedException around a checked failure of a cleanup; others are thrown as they are
   */
  @Override
  public void close() {
    run.acquire();
    try {
      run.close();
    } finally {
      run.release();
    }
  }

  /** Names the class that the body came from, and says whether the coroutine has ended. */
  @Override
  public String toString() {
    return run.toString();
  }

  private Step<O, R> advance(Supplier<@Nullable Object> input) {
    run.acquire();
    try {
      refuseIfEnded();
      Object next = input.get();
      unstarted = null;
      return run.advance(next)
          ? new Yielded<>(Casts.typed(run.takeOutput()))
          : new Done<>(Casts.typed(run.value()));
    } finally {
      run.release();
    }
  }

  private void refuseIfEnded() {
    if (run.hasFinished()) {
      throw new ControlException(
          "This coroutine has returned, failed or been closed. Make a new one with Coroutine.of, or"
              + " copy() it before it ends.");
    }
  }
}

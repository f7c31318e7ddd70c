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
 * A two-way generator: it takes an {@code I} at each step, yields an {@code O}, and ends with an
 * {@code R}. It is for one thread at a time. A failure comes out of the call that met it, a checked
 * one inside {@link UncheckedException}, and ends the coroutine.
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

  /** Where a coroutine's body yields. It is valid only inside that body. */
  public interface Port<I extends @Nullable Object, O extends @Nullable Object> {
    /** Hands over {@code output}, and gives the input of the next {@link Coroutine#resume}. */
    @CheckReturnValue
    Expr<I> yield(O output);
  }

  /** How far a coroutine has come. */
  public sealed interface Step<O extends @Nullable Object, R extends @Nullable Object> {}

  /** It has yielded {@code value}, and can be resumed. */
  public record Yielded<O extends @Nullable Object, R extends @Nullable Object>(O value)
      implements Step<O, R> {}

  /** It has ended with {@code result}. */
  public record Done<O extends @Nullable Object, R extends @Nullable Object>(R result)
      implements Step<O, R> {}

  /** A coroutine that has not started. The first input is the second argument of {@code body}. */
  public static <I extends @Nullable Object, O extends @Nullable Object, R extends @Nullable Object>
      Coroutine<I, O, R> of(Fn2<Port<I, O>, ? super I, ? extends Expr<? extends R>> body) {
    YieldKey key = YieldKey.ofCoroutine(Objects.requireNonNull(body, "body"));
    Yield yielding = new Yield(key);
    Port<I, O> port = output -> new OperationExpr<>(yielding, output);
    return new Coroutine<>(
        new GeneratorRun(key),
        input -> DeferExpr.calling(() -> body.apply(port, input), "The body of a coroutine"));
  }

  /**
   * Runs it with {@code input} until it yields or ends.
   *
   * @throws ControlException if it has ended, or is running
   */
  public Step<O, R> resume(I input) {
    return advance(() -> unstarted == null ? Node.result(input) : unstarted.apply(input));
  }

  /** As {@link #resume}, but raises {@code failure} at the yield where it is paused. */
  public Step<O, R> raise(Throwable failure) {
    Objects.requireNonNull(failure, "failure");
    return advance(() -> new Thrown(failure));
  }

  /**
   * An independent coroutine, paused at the same point. Each has its own {@code State} and runs its
   * own {@code ensuring} cleanups; Java objects are shared.
   *
   * @throws ContinuationViolation while it holds an open resource or a live fiber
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

  /** Ends it, and runs its pending cleanups. It does nothing the second time. */
  @Override
  public void close() {
    run.acquire();
    try {
      run.close();
    } finally {
      run.release();
    }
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

package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Delimiter;
import dev.segno.internal.control.PromptKey;
import dev.segno.internal.control.Wind;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.EnterExpr;
import dev.segno.internal.task.Limits;
import org.jspecify.annotations.Nullable;

/**
 * The control operators that need no {@link PromptTag}.
 *
 * <pre>{@code
 * Expr<Integer> firstNegative = Control.callCC(exit ->
 *     Expr.forEach(List.of(3, -1, -4), n -> n < 0 ? exit.jump(n) : Expr.unit()).thenReturn(0));
 * firstNegative.run(); // => -1
 * }</pre>
 */
public final class Control {
  private static final Parameter<Long> MAX_DEPTH =
      new Parameter<>(Limits.MAX_DEPTH, Limits.DEFAULT_MAX_DEPTH, Control::positive, false);

  private Control() {}

  /**
   * Gives a function a {@link Jump} to this point of the program. Jumping makes this call give the
   * jump's value, even if the call has returned before.
   *
   * <p>The jump reaches up to the nearest prompt of {@link PromptTag#defaultTag}. Using the jump in
   * another run or fiber raises {@link ContinuationViolation}.
   *
   * @param <T> the type of the value at this point
   * @param receiver gets the jump; its program runs in tail position
   * @return a program that gives the receiver's value, or the value of a jump
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> callCC(
      Fn<Jump<T>, ? extends Expr<? extends T>> receiver) {
    return Jump.capture(PromptKey.DEFAULT, true, receiver);
  }

  /**
   * Runs one program at every entry into a body, and another at every exit from it. A suspension,
   * such as a generator's yield, counts as an exit, and a resumption as an entry. A switch between
   * fibers counts as neither. For a cleanup that runs only at the end, use {@link Expr#ensuring}.
   *
   * <pre>{@code
   * List<String> log = new ArrayList<>();
   * Generator<Integer> one = Generator.of(out -> Control.dynamicWind(
   *     Expr.exec(() -> log.add("in")), out.yield(1), Expr.exec(() -> log.add("out"))));
   * one.toList();
   * log.toString(); // => [in, out, in, out]
   * }</pre>
   *
   * @param <T> the type of the body's value
   * @param before runs at each entry, and cannot be cancelled
   * @param body the program to surround
   * @param after runs at each exit, and cannot be cancelled
   * @return a program that gives the body's value; a failure of {@code before} or {@code after}
   *     replaces a failure that is on its way out
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> dynamicWind(
      Expr<?> before, Expr<? extends T> body, Expr<?> after) {
    return Wind.around(
        Casts.node(before, "before"), Casts.node(body, "body"), Casts.node(after, "after"));
  }

  /**
   * Runs a body that may be left early, but never suspended or entered a second time. Capturing a
   * {@link Continuation} across the barrier, or jumping back inside it, raises {@link
   * ContinuationViolation}.
   *
   * @param <T> the type of the body's value
   * @param body the program to protect
   * @return a program that gives the body's value, and raises what the body raises
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> barrier(Expr<? extends T> body) {
    return new EnterExpr<>(body, machine -> new Delimiter(Delimiter.BARRIER) {});
  }

  /**
   * Gives the parameter that limits recursion. A program with more frames than its value raises
   * {@link ContinuationOverflow}. By default it allows one frame for every 320 bytes of the maximum
   * heap. Binding it to less than 1 raises {@link IllegalArgumentException}.
   *
   * @return the parameter, to be bound as in {@code Control.maxDepth().with(1_000L, body)}
   */
  public static Parameter<Long> maxDepth() {
    return MAX_DEPTH;
  }

  private static Long positive(@Nullable Long limit) {
    if (limit == null || limit < 1) {
      throw new IllegalArgumentException("Control.maxDepth() must be at least 1, not " + limit);
    }
    return limit;
  }
}

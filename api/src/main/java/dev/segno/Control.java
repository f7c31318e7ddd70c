package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Delimiter;
import dev.segno.internal.control.PromptKey;
import dev.segno.internal.control.Wind;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.EnterExpr;
import dev.segno.internal.task.Limits;
import org.jspecify.annotations.Nullable;

/** The control operators that need no tag. */
public final class Control {
  private static final Parameter<Long> MAX_DEPTH =
      new Parameter<>(Limits.MAX_DEPTH, Limits.DEFAULT_MAX_DEPTH, Control::positive, false);

  private Control() {}

  /**
   * Calls {@code receiver} with the continuation up to the default prompt. The jump is valid only
   * in the run or fiber that captured it.
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> callCC(
      Fn<Jump<T>, ? extends Expr<? extends T>> receiver) {
    return Jump.capture(PromptKey.DEFAULT, true, receiver);
  }

  /**
   * Runs {@code before} at every entry into {@code body} and {@code after} at every exit from it,
   * suspensions and resumptions included. A failure in either replaces one that is on its way out.
   * For a cleanup that runs only at the end, use {@link Expr#ensuring}.
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> dynamicWind(
      Expr<?> before, Expr<? extends T> body, Expr<?> after) {
    return Wind.around(
        Casts.node(before, "before"), Casts.node(body, "body"), Casts.node(after, "after"));
  }

  /**
   * Runs {@code body} so that it can be left, but not suspended or entered again: such an attempt
   * raises {@link ContinuationViolation}.
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> barrier(Expr<? extends T> body) {
    return new EnterExpr<>(body, machine -> new Delimiter(Delimiter.BARRIER) {});
  }

  /**
   * How many frames a continuation may have before {@link ContinuationOverflow} is raised. By
   * default, one for every 320 bytes of the maximum heap.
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

package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.internal.exception.CatchExpr;
import dev.segno.internal.exception.ListCatchersExpr;
import dev.segno.internal.exception.RaiseExpr;
import dev.segno.internal.expr.Casts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Exceptions that can be answered, so that the code that raised them goes on. */
public final class Exceptions {
  private Exceptions() {}

  /**
   * Runs {@code body}, in tail position, with a handler that runs at the raise, before anything
   * unwinds, and with the handlers outside it current. Its value answers a {@link
   * #raiseContinuable}. If it returns to any other raise, {@link HandlerReturned} is raised.
   */
  @CheckReturnValue
  public static <X extends Throwable, T extends @Nullable Object> Expr<T> withHandler(
      Class<X> type, Fn<? super X, ? extends Expr<?>> handler, Expr<? extends T> body) {
    return new CatchExpr<>(type, false, handler, body);
  }

  /**
   * Raises {@code condition}, and gives the value of the handler. A value that is neither null nor
   * an {@code answerType} raises {@link ControlException}. With {@code Object.class} there is
   * nothing to check, and the handler is called in tail position.
   */
  @CheckReturnValue
  public static <T> Expr<T> raiseContinuable(Throwable condition, Class<T> answerType) {
    if (answerType == Object.class) {
      return new RaiseExpr<>(condition, true);
    }
    Class<?> boxed = java.lang.invoke.MethodType.methodType(answerType).wrap().returnType();
    return new RaiseExpr<>(condition, true)
        .map(
            answer -> {
              if (answer != null && !boxed.isInstance(answer)) {
                throw new ControlException(
                    "raiseContinuable: the handler answered with a "
                        + answer.getClass().getName()
                        + " where a "
                        + boxed.getName()
                        + " is due. Make the handler give that type.",
                    condition);
              }
              return Casts.<T>typed(answer);
            });
  }

  /**
   * The current handlers that would take {@code condition}, innermost first, each as a program that
   * gives it the condition. That of a {@link #withHandler} runs in place and gives the handler's
   * value. That of a {@link Expr#catching} unwinds to it, or raises the condition if it has been
   * left. The body of a {@link Lazy}, and a cleanup that runs for a failure, end with one of these.
   */
  @CheckReturnValue
  public static Expr<List<Expr<?>>> handlers(Throwable condition) {
    return new ListCatchersExpr(condition);
  }
}

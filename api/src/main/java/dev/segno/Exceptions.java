package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.internal.exception.CatchExpr;
import dev.segno.internal.exception.ListCatchersExpr;
import dev.segno.internal.exception.RaiseExpr;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.marks.RaiseMarks;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Exceptions that a handler can answer, so that the code which raised them goes on.
 *
 * <pre>{@code
 * Expr<String> greeting =
 *     Exceptions.raiseContinuable(new IOException("no name"), String.class)
 *         .map(name -> "hello, " + name);
 * Exceptions.withHandler(IOException.class, e -> Expr.of("you"), greeting).run(); // => hello, you
 * }</pre>
 *
 * <p>For an ordinary {@code throw} and {@code catch}, use {@link Expr#raise} and {@link
 * Expr#catching}.
 */
public final class Exceptions {
  private Exceptions() {}

  /**
   * Runs a body with a handler that is called at the place of a raise, before any cleanup runs.
   *
   * <p>The handler sees the marks and bindings of the raise. What the handler itself raises goes to
   * the handlers outside it. Its value answers a {@link #raiseContinuable}. After any other raise
   * the handler must leave by raising or aborting; if it returns, {@link HandlerReturned} is
   * raised.
   *
   * @param <X> the type of the exceptions to handle
   * @param <T> the type of the body's value
   * @param type the class of the exceptions to handle, with their subclasses
   * @param handler gives the program to run for an exception
   * @param body runs in tail position
   * @return a program that gives the body's value
   */
  @CheckReturnValue
  public static <X extends Throwable, T extends @Nullable Object> Expr<T> withHandler(
      Class<X> type, Fn<? super X, ? extends Expr<?>> handler, Expr<? extends T> body) {
    return new CatchExpr<>(type, false, handler, body);
  }

  /**
   * Raises an exception that a {@link #withHandler} may answer with a value. A {@link
   * Expr#catching} or a {@code catch} clause that is nearer takes it as an ordinary exception.
   *
   * @param <T> the type of the answer
   * @param condition the exception to raise
   * @param answerType the class that the answer is checked against; with {@code Object.class} there
   *     is no check, and the handler is called in tail position
   * @return a program that gives the handler's answer, and raises {@link ControlException} if that
   *     answer is neither null nor an {@code answerType}
   */
  @CheckReturnValue
  public static <T> Expr<T> raiseContinuable(Throwable condition, Class<T> answerType) {
    if (Objects.requireNonNull(answerType, "answerType") == Object.class) {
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
   * Lists the handlers that would take an exception if it were raised here.
   *
   * <p>Each handler is listed as a program that passes it the exception. For a {@link
   * #withHandler}, the program calls the handler in place and gives the handler's value. For a
   * {@link Expr#catching}, the program leaves everything up to that {@code catching} and runs its
   * recovery; if the {@code catching} has already ended, the program raises the exception. Inside a
   * {@link Lazy}, or a cleanup that runs for a failure, the last entry is a {@code catching} of
   * Segno's own.
   *
   * @param condition the exception to find handlers for; it is not raised
   * @return a program that gives the list, innermost handler first
   */
  @CheckReturnValue
  public static Expr<List<Expr<?>>> handlers(Throwable condition) {
    return new ListCatchersExpr(condition);
  }

  /**
   * Gives the marks and parameter bindings of the place where a failure was raised. The code that
   * catches a failure runs outside those bindings, so this is how it finds a request's id.
   *
   * <pre>{@code
   * Parameter<String> request = Parameter.of("request", "none");
   * request.with("r7", Expr.<String>raise(new IOException("disk full")))
   *     .catching(IOException.class, e -> Expr.of(Exceptions.marksOf(e).orElseThrow().get(request)))
   *     .run(); // => r7
   * }</pre>
   *
   * <p>An exception object keeps the marks of its first raise, as it keeps its stack trace, so a
   * rethrow or a join does not change them. The marks keep no other frame of the program alive.
   * They are held softly, so the JVM may drop them if they lie unread while memory is short.
   *
   * @param failure an exception that a program raised, or that Java code threw into a program
   * @return the marks; empty for an exception that never reached a program, that one direct-style
   *     method both threw and caught, or that is a {@link VirtualMachineError}
   */
  public static Optional<MarkSet> marksOf(Throwable failure) {
    return Optional.ofNullable(RaiseMarks.of(Objects.requireNonNull(failure, "failure")))
        .map(MarkSet::new);
  }
}

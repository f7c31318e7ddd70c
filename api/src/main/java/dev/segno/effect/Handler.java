package dev.segno.effect;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Fn2;
import dev.segno.internal.effect.Clause;
import dev.segno.internal.effect.EffectKey;
import dev.segno.internal.effect.HandlerDelimiter;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.EnterExpr;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides what effects mean, and so turns a program that gives a {@code T} into one that gives an
 * {@code R}.
 *
 * <pre>{@code
 * Effect<String, Integer> price = Effect.named("price");
 * Expr<String> bill = price.perform("tea").map(total -> "total " + total);
 * Handler<String, String> open = Handler.<String>identity().answer(price, item -> Expr.of(3));
 * Handler<String, String> shut = Handler.<String>identity().abort(price, item -> Expr.of("no " + item));
 * open.handle(bill).run(); // => total 3
 * shut.handle(bill).run(); // => no tea
 * }</pre>
 *
 * <p>A handler is immutable and may be shared between threads: each method gives a new one. An
 * effect with no clause here passes on to the next handler out. A later clause for an effect
 * replaces an earlier one. A handler that has only {@link #answer} clauses is simpler to write as
 * {@link Answers}.
 *
 * @param <T> the type of the program that is handled
 * @param <R> the type of the result
 */
public final class Handler<T extends @Nullable Object, R extends @Nullable Object> {
  private final @Nullable Clause latest;
  private final @Nullable Fn<@Nullable Object, @Nullable Object> onReturn;

  private Handler(
      @Nullable Clause latest, @Nullable Fn<@Nullable Object, @Nullable Object> onReturn) {
    this.latest = latest;
    this.onReturn = onReturn;
  }

  /**
   * Starts a handler whose result is the program's own value. Java cannot infer the type through a
   * chain of calls, so write {@code Handler.<String>identity()}.
   *
   * @param <T> the type of the program that is handled
   * @return a handler with no clauses
   */
  public static <T extends @Nullable Object> Handler<T, T> identity() {
    return new Handler<>(null, null);
  }

  /**
   * Starts a handler that converts the value of a program that ends normally.
   *
   * @param <T> the type of the program that is handled
   * @param <R> the type of the result
   * @param onReturn makes the result from the program's value
   * @return a handler with no clauses
   */
  public static <T extends @Nullable Object, R extends @Nullable Object> Handler<T, R> returning(
      Fn<? super T, ? extends R> onReturn) {
    Objects.requireNonNull(onReturn, "onReturn");
    return Handler.<T, R>returningWith(value -> Expr.of(onReturn.apply(value)));
  }

  /**
   * Starts a handler that runs a further program when the handled program ends normally. That
   * further program runs outside the handler.
   *
   * @param <T> the type of the program that is handled
   * @param <R> the type of the result
   * @param onReturn makes the program that gives the result, from the handled program's value
   * @return a handler with no clauses
   */
  public static <T extends @Nullable Object, R extends @Nullable Object>
      Handler<T, R> returningWith(Fn<? super T, ? extends Expr<? extends R>> onReturn) {
    return new Handler<>(null, Casts.untyped(onReturn, "onReturn"));
  }

  /**
   * Adds a clause that runs in place, like a method call: its value or failure comes back from
   * {@link Effect#perform}. This is the cheapest kind of clause. It sees the performer's
   * parameters, but its own effects, state and yields go to whatever lies outside this handler.
   *
   * @param <A> the type of the effect's argument
   * @param <B> the type of the effect's answer
   * @param effect the effect to answer
   * @param clause makes the answer from the effect's argument
   * @return this handler with the clause, in place of any that it had for {@code effect}
   */
  public <A extends @Nullable Object, B extends @Nullable Object> Handler<T, R> answer(
      Effect<A, B> effect, Fn<? super A, ? extends Expr<? extends B>> clause) {
    return and(new Clause(latest, keyOf(effect), Clause.Kind.ANSWER, clause));
  }

  /**
   * Adds a clause that ends the handled program, like a {@code catch} block. The program's cleanups
   * run first, and then the clause runs outside the handler.
   *
   * @param <A> the type of the effect's argument
   * @param effect the effect that ends the program
   * @param clause makes the result of {@link #handle} from the effect's argument
   * @return this handler with the clause, in place of any that it had for {@code effect}
   */
  public <A extends @Nullable Object> Handler<T, R> abort(
      Effect<A, ?> effect, Fn<? super A, ? extends Expr<? extends R>> clause) {
    return and(new Clause(latest, keyOf(effect), Clause.Kind.ABORT, clause));
  }

  /**
   * Adds a clause that suspends the handled program, and receives the rest of it as a {@link
   * Continuation}. Resuming the continuation with a value makes {@link Effect#perform} give that
   * value, and the program goes on under this handler.
   *
   * <pre>{@code
   * Effect<Void, Boolean> flip = Effect.named("flip");
   * Handler<String, String> bothWays = Handler.<String>identity()
   *     .control(flip, (nothing, rest) -> rest.resume(true).zip(rest.resume(false), String::concat));
   * bothWays.handle(flip.perform().map(heads -> heads ? "H" : "T")).run(); // => HT
   * }</pre>
   *
   * <p>The clause runs outside the handler. It may resume the continuation any number of times, now
   * or later, on any thread. If it never will, it should discard the continuation, so that the
   * program's cleanups run.
   *
   * @param <A> the type of the effect's argument
   * @param <B> the type of the effect's answer
   * @param effect the effect that suspends the program
   * @param clause makes the result of {@link #handle} from the argument and the continuation
   * @return this handler with the clause, in place of any that it had for {@code effect}
   */
  public <A extends @Nullable Object, B extends @Nullable Object> Handler<T, R> control(
      Effect<A, B> effect, Fn2<? super A, Continuation<B, R>, ? extends Expr<? extends R>> clause) {
    return and(new Clause(latest, keyOf(effect), Clause.Kind.CONTROL, clause));
  }

  /**
   * Adds a clause that suspends the handled program, and receives the rest of it as a {@link
   * Continuation} that leaves this handler out. A resumed program therefore needs a new handler for
   * its next effect, and gives a {@code T}.
   *
   * <p>The clause runs outside the handler. It may resume the continuation any number of times, now
   * or later, on any thread. If it never will, it should discard the continuation, so that the
   * program's cleanups run.
   *
   * @param <A> the type of the effect's argument
   * @param <B> the type of the effect's answer
   * @param effect the effect that suspends the program
   * @param clause makes the result of {@link #handle} from the argument and the continuation
   * @return this handler with the clause, in place of any that it had for {@code effect}
   */
  public <A extends @Nullable Object, B extends @Nullable Object> Handler<T, R> shallow(
      Effect<A, B> effect, Fn2<? super A, Continuation<B, T>, ? extends Expr<? extends R>> clause) {
    return and(new Clause(latest, keyOf(effect), Clause.Kind.SHALLOW, clause));
  }

  /**
   * Runs {@code body} under this handler.
   *
   * @param body the program whose effects are handled
   * @return a program that gives the handler's result, or raises a failure of {@code body} or a
   *     clause
   */
  @CheckReturnValue
  public Expr<R> handle(Expr<? extends T> body) {
    return new EnterExpr<>(body, machine -> new HandlerDelimiter(latest, onReturn));
  }

  private Handler<T, R> and(Clause clause) {
    return new Handler<>(clause, onReturn);
  }

  private static EffectKey keyOf(Effect<?, ?> effect) {
    return Objects.requireNonNull(effect, "effect").key;
  }

  @Override
  public String toString() {
    return Clause.describe("handler", latest);
  }
}

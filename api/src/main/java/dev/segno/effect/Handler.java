package dev.segno.effect;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Fn2;
import dev.segno.internal.effect.Clause;
import dev.segno.internal.effect.HandlerDelimiter;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.EnterExpr;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Gives effects their meaning, and so turns a program of {@code T} into one of {@code R}.
 *
 * <p>A handler is immutable and reusable: each method gives a new one. An effect that it has no
 * clause for passes on to the next handler out. A later clause for an effect replaces an earlier.
 */
public final class Handler<T extends @Nullable Object, R extends @Nullable Object> {
  private final @Nullable Clause latest;
  private final @Nullable Fn<@Nullable Object, @Nullable Object> onReturn;

  private Handler(
      @Nullable Clause latest, @Nullable Fn<@Nullable Object, @Nullable Object> onReturn) {
    this.latest = latest;
    this.onReturn = onReturn;
  }

  /** A handler with no clauses, which gives the program's own value. */
  public static <T extends @Nullable Object> Handler<T, T> identity() {
    return new Handler<>(null, null);
  }

  /** A handler with no clauses, which gives what {@code onReturn} makes of the program's value. */
  public static <T extends @Nullable Object, R extends @Nullable Object> Handler<T, R> returning(
      Fn<? super T, ? extends R> onReturn) {
    Objects.requireNonNull(onReturn, "onReturn");
    return Handler.<T, R>returningWith(value -> Expr.of(onReturn.apply(value)));
  }

  /** As {@link #returning}, with an expression that runs outside the handler. */
  public static <T extends @Nullable Object, R extends @Nullable Object>
      Handler<T, R> returningWith(Fn<? super T, ? extends Expr<? extends R>> onReturn) {
    return new Handler<>(null, Casts.untyped(onReturn, "onReturn"));
  }

  /**
   * Adds a clause that runs in place, like a call: its value or failure comes back from {@code
   * perform}. It sees the performer's parameters, but its own effects, state and yields resolve
   * from outside this handler. This is the cheapest kind.
   */
  public <A extends @Nullable Object, B extends @Nullable Object> Handler<T, R> answer(
      Effect<A, B> effect, Fn<? super A, ? extends Expr<? extends B>> clause) {
    return and(new Clause(latest, effect.key, Clause.Kind.ANSWER, clause));
  }

  /**
   * Adds a clause that ends the program: its cleanups run, and then the clause gives the result.
   */
  public <A extends @Nullable Object> Handler<T, R> abort(
      Effect<A, ?> effect, Fn<? super A, ? extends Expr<? extends R>> clause) {
    return and(new Clause(latest, effect.key, Clause.Kind.ABORT, clause));
  }

  /**
   * Adds a clause that runs outside the handler, and owns the rest of the program, this handler
   * included. It may resume that any number of times, now or later, or discard it.
   */
  public <A extends @Nullable Object, B extends @Nullable Object> Handler<T, R> control(
      Effect<A, B> effect, Fn2<? super A, Continuation<B, R>, ? extends Expr<? extends R>> clause) {
    return and(new Clause(latest, effect.key, Clause.Kind.CONTROL, clause));
  }

  /** As {@link #control}, but the continuation leaves this handler out. */
  public <A extends @Nullable Object, B extends @Nullable Object> Handler<T, R> shallow(
      Effect<A, B> effect, Fn2<? super A, Continuation<B, T>, ? extends Expr<? extends R>> clause) {
    return and(new Clause(latest, effect.key, Clause.Kind.SHALLOW, clause));
  }

  /** Runs {@code body} under this handler. */
  @CheckReturnValue
  public Expr<R> handle(Expr<? extends T> body) {
    return new EnterExpr<>(body, machine -> new HandlerDelimiter(latest, onReturn));
  }

  private Handler<T, R> and(Clause clause) {
    return new Handler<>(clause, onReturn);
  }
}

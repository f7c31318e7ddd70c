package dev.segno.effect;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.internal.effect.Clause;
import dev.segno.internal.effect.HandlerDelimiter;
import dev.segno.internal.expr.EnterExpr;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A handler that only answers effects, and so fits a program of any type.
 *
 * <pre>{@code
 * Effect<String, Integer> price = Effect.named("price");
 * Answers shop = Answers.none().answer(price, item -> Expr.of(item.length()));
 * Answers sale = Answers.none().answer(price, item -> Expr.of(1));
 * shop.handle(price.perform("tea")).run(); // => 3
 * shop.and(sale).handle(price.perform("tea").map(n -> n + " coin")).run(); // => 1 coin
 * }</pre>
 *
 * <p>An {@code Answers} is immutable and may be shared between threads: each method gives a new
 * one. Of two clauses for one effect, the later wins. An effect with no clause here passes on to
 * the next handler out.
 */
@CheckReturnValue
public final class Answers {
  private static final Answers NONE = new Answers(null);

  private final @Nullable Clause latest;

  private Answers(@Nullable Clause latest) {
    this.latest = latest;
  }

  /**
   * Gives the starting point, to which {@link #answer} adds clauses.
   *
   * @return answers with no clause
   */
  public static Answers none() {
    return NONE;
  }

  /**
   * Adds a clause that runs in place, like a method call: its value or failure comes back from
   * {@link Effect#perform}. The clause sees the performer's parameters, and may wait. An effect
   * that the clause itself performs goes to the handlers outside these answers.
   *
   * @param <A> the type of the effect's argument
   * @param <B> the type of the effect's answer
   * @param effect the effect to answer
   * @param clause makes the answer from the effect's argument
   * @return these answers with the clause, in place of any that they had for {@code effect}
   */
  public <A extends @Nullable Object, B extends @Nullable Object> Answers answer(
      Effect<A, B> effect, Fn<? super A, ? extends Expr<? extends B>> clause) {
    Objects.requireNonNull(effect, "effect");
    return new Answers(new Clause(latest, effect.key, Clause.Kind.ANSWER, clause));
  }

  /**
   * Joins two sets of answers into one handler. A clause of one set therefore does not reach the
   * clauses of the other; for that, nest one {@link #handle} inside another.
   *
   * @param later the clauses to add, which win where both sets answer the same effect
   * @return answers with the clauses of both
   */
  public Answers and(Answers later) {
    return new Answers(Clause.joinAnswers(latest, Objects.requireNonNull(later, "later").latest));
  }

  /**
   * Runs {@code body} with these answers. They also reach the child fibers of {@code Fiber.all},
   * {@code race}, {@code both}, {@code firstSuccess}, {@code traverse} and {@code scope}, but not a
   * fiber from {@code Fiber.fork}.
   *
   * @param <T> the type of the value of {@code body}
   * @param body the program whose effects are answered
   * @return a program that gives the value of {@code body}, or raises its failure
   */
  public <T extends @Nullable Object> Expr<T> handle(Expr<? extends T> body) {
    return new EnterExpr<>(body, machine -> new HandlerDelimiter(latest, null));
  }

  @Override
  public String toString() {
    return latest == null ? "no answers" : Clause.describe("answers", latest);
  }
}

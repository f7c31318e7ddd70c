package dev.segno.effect;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.effect.EffectKey;
import dev.segno.internal.effect.Perform;
import org.jspecify.annotations.Nullable;

/**
 * A request that a program can make without knowing who answers it. The nearest enclosing {@link
 * Handler} or {@link Answers} with a clause for the effect decides what happens.
 *
 * <pre>{@code
 * Effect<String, Integer> price = Effect.named("price");
 * Expr<Integer> bill = price.perform("tea").zip(price.perform("scones"), Integer::sum);
 * Answers.none().answer(price, item -> Expr.of(item.length())).handle(bill).run(); // => 9
 * }</pre>
 *
 * @param <A> the type of the argument
 * @param <B> the type of the answer
 */
public final class Effect<A extends @Nullable Object, B extends @Nullable Object> {
  final EffectKey key;
  private final Perform perform;

  private Effect(String name) {
    key = new EffectKey("effect", name);
    perform = new Perform(key);
  }

  /**
   * Makes a new effect. Handlers tell effects apart by identity, so keep it in a constant.
   *
   * @param <A> the type of the effect's argument
   * @param <B> the type of the effect's answer
   * @param name the name that messages show
   * @return an effect that is unlike every other
   */
  public static <A extends @Nullable Object, B extends @Nullable Object> Effect<A, B> named(
      String name) {
    return new Effect<>(name);
  }

  /**
   * Hands {@code argument} to the nearest clause for this effect.
   *
   * @param argument what the clause receives
   * @return a program that gives the clause's answer, or raises {@link UnhandledEffect} if no
   *     handler in reach has a clause for this effect
   */
  @CheckReturnValue
  public Expr<B> perform(A argument) {
    return new Perform.Request<>(perform, argument);
  }

  /**
   * Hands a null argument to the nearest clause for this effect, as suits an {@code Effect<Void,
   * B>}.
   *
   * @return a program that gives the clause's answer, or raises {@link UnhandledEffect} if no
   *     handler in reach has a clause for this effect
   */
  @CheckReturnValue
  public Expr<B> perform() {
    return new Perform.Request<>(perform, null);
  }

  /**
   * Tells the name of this effect, which messages show and stored flows keep.
   *
   * @return the name that was given to {@link #named}
   */
  public String name() {
    return key.name();
  }

  @Override
  public String toString() {
    return key.toString();
  }
}

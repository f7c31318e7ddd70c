package dev.segno.effect;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.effect.EffectKey;
import dev.segno.internal.effect.Perform;
import dev.segno.internal.expr.OperationExpr;
import org.jspecify.annotations.Nullable;

/** An operation from {@code A} to {@code B} whose meaning the nearest {@link Handler} decides. */
public final class Effect<A extends @Nullable Object, B extends @Nullable Object> {
  final EffectKey key;
  private final Perform perform;
  private final Expr<B> withoutArgument;

  private Effect(String name) {
    key = new EffectKey("effect", name);
    perform = new Perform(key);
    withoutArgument = new OperationExpr<>(perform, null);
  }

  /** A new effect, unlike every other. The name is for messages only. */
  public static <A extends @Nullable Object, B extends @Nullable Object> Effect<A, B> named(
      String name) {
    return new Effect<>(name);
  }

  /** Hands {@code argument} to the nearest clause for it, or raises {@link UnhandledEffect}. */
  @CheckReturnValue
  public Expr<B> perform(A argument) {
    return new OperationExpr<>(perform, argument);
  }

  /** Performs it with a null argument. */
  @CheckReturnValue
  public Expr<B> perform() {
    return withoutArgument;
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

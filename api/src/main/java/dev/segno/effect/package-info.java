/**
 * Requests that a program makes of its callers. A program performs an {@link
 * dev.segno.effect.Effect}, and the nearest {@link dev.segno.effect.Handler} around the program
 * decides what happens: it can answer, end the program, or resume the program later.
 *
 * <pre>{@code
 * Effect<String, Integer> price = Effect.named("price");
 * Handler<Integer, Integer> shop = Handler.<Integer>identity().answer(price, item -> Expr.of(3));
 * shop.handle(price.perform("tea").map(each -> each * 2)).run(); // => 6
 * }</pre>
 *
 * <p>A {@link dev.segno.effect.State} is a variable that lasts for one part of a program.
 */
@NullMarked
package dev.segno.effect;

import org.jspecify.annotations.NullMarked;

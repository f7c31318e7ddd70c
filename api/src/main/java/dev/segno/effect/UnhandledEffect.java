package dev.segno.effect;

import dev.segno.ControlException;

/**
 * Raised when a program performs an {@link Effect} with no clause for it in reach, or uses a {@link
 * State} outside {@link State#with}. The message names the effect, and any boundary that hid a
 * handler, such as the start of a forked fiber.
 *
 * <pre>{@code
 * Effect<String, Integer> price = Effect.named("price");
 * price.perform("tea").catching(UnhandledEffect.class, e -> Expr.of(0)).run(); // => 0
 * }</pre>
 */
public final class UnhandledEffect extends ControlException {
  private static final long serialVersionUID = 1;

  /**
   * Makes the exception.
   *
   * @param message says what went wrong, and what to do about it
   */
  public UnhandledEffect(String message) {
    super(message);
  }
}

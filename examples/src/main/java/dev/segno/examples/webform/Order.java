package dev.segno.examples.webform;

import dev.segno.Expr;
import dev.segno.effect.Effect;

/** The dialogue, as one method. It knows nothing of HTTP, sessions or the back button. */
final class Order {
  /** Shows a question, and gives the answer: once for each time that its form is sent. */
  static final Effect<String, String> ASK = Effect.named("ask");

  private Order() {}

  static Expr<String> take() {
    String name = ASK.perform("What is your name?").await();
    String drink = ASK.perform("What would you like to drink, " + name + "?").await();
    String cups = ASK.perform("How many cups of " + drink + "?").await();
    while (!cups.matches("[1-9]")) {
      cups = ASK.perform("Please give a number from 1 to 9. How many cups?").await();
    }
    return Expr.of("Ordered for " + name + ": " + cups + " x " + drink + ".");
  }
}

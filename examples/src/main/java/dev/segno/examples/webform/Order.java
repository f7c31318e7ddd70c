package dev.segno.examples.webform;

import dev.segno.Expr;
import dev.segno.direct.Durable;
import dev.segno.durable.Flows;
import dev.segno.effect.Effect;
import javax.crypto.SecretKey;

/** The dialogue, as one method. It knows nothing of HTTP, sessions, files or the back button. */
public final class Order {
  /** Shows a question, and gives the answer: once for each time that its form is sent. */
  static final Effect<String, String> ASK = Effect.named("ask");

  /** Shows the last page, which has no form. */
  static final Effect<String, Void> TELL = Effect.named("tell");

  private Order() {}

  /** What stores the dialogue's pauses. A test checks it against segno-flows.lock. */
  public static Flows flows(SecretKey key) {
    return Flows.builder().pausesAt(ASK, TELL).flowsIn(Order.class).signedWith(key).build();
  }

  @Durable("order")
  static Expr<Void> take() {
    String name = ASK.perform("What is your name?").await();
    String drink = ASK.perform("What would you like to drink, " + name + "?").await();
    String cups = ASK.perform("How many cups of " + drink + "?").await("cups=ASK");
    while (!cups.matches("[1-9]")) {
      cups = ASK.perform("Please give a number from 1 to 9. How many cups?").await("cups again");
    }
    return TELL.perform("Ordered for " + name + ": " + cups + " x " + drink + ".");
  }
}

package dev.segno.test.runner;

import dev.segno.Expr;
import dev.segno.direct.Durable;
import dev.segno.durable.jdbc.FlowRunner;
import dev.segno.effect.Effect;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeoutException;

/**
 * The flows of the runner's tests. Committed rows have paused in them, so they must stay loadable.
 */
final class Samples {
  static final Effect<Integer, Integer> DOUBLE = Effect.named("double");
  static final Effect<String, String> NOTE = Effect.named("note");
  static final Effect<String, String> ASK = Effect.named("ask");

  /** It can be stored only where a test has registered it. */
  record Receipt(int amount) {}

  private Samples() {}

  @Durable("runner-sum")
  static Expr<Integer> sumOfDoubles(int count) {
    int sum = 0;
    for (int n = 1; n <= count; n++) {
      int doubled = DOUBLE.perform(n).await();
      sum += doubled;
    }
    return Expr.of(sum);
  }

  @Durable("runner-names")
  static Expr<String> fullName() {
    String first = ASK.perform("first name").await();
    String last = ASK.perform("last name").await();
    return Expr.of(first + " " + last);
  }

  @Durable("runner-impatient")
  static Expr<String> impatient() {
    try {
      String reply = ASK.perform("anyone").await(TimeoutException.class);
      return Expr.of(reply);
    } catch (TimeoutException late) {
      return NOTE.perform(late.getMessage());
    }
  }

  @Durable("runner-nap")
  static Expr<String> nap(Duration time) {
    FlowRunner.sleep(time).await();
    return NOTE.perform("awake");
  }

  @Durable("runner-alarm")
  static Expr<String> alarm(Instant time) {
    FlowRunner.sleepUntil(time).await();
    return NOTE.perform("awake");
  }

  @Durable("runner-careful")
  static Expr<String> careful() {
    try {
      int doubled = DOUBLE.perform(1).await(IOException.class);
      return Expr.of("got " + doubled);
    } catch (IOException failure) {
      return NOTE.perform("caught " + failure.getMessage());
    }
  }

  @Durable("runner-booking")
  static Expr<String> booking() {
    String held = "nothing";
    try {
      int seat = DOUBLE.perform(21).await();
      held = "seat " + seat;
      String reply = ASK.perform("confirm").await();
      held = "seat " + seat + " for " + reply;
      FlowRunner.sleep(Duration.ofDays(1)).await();
      return Expr.of(held);
    } finally {
      NOTE.perform("release " + held).await();
    }
  }

  @Durable("runner-tidy")
  static Expr<String> tidy() {
    try {
      ASK.perform("work").await();
    } finally {
      NOTE.perform("cleanup").await();
      fullName().await();
    }
    return NOTE.perform("more work");
  }

  @Durable("runner-receipt")
  static Expr<Integer> withReceipt() {
    int doubled = DOUBLE.perform(4).await();
    Receipt receipt = new Receipt(doubled);
    NOTE.perform("filed").await();
    return Expr.of(receipt.amount());
  }

  @Durable("runner-strict")
  static Expr<String> strict() {
    String reply = ASK.perform("password").await();
    throw new IllegalStateException("wrong: " + reply);
  }
}

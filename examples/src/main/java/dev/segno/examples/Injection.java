package dev.segno.examples;

import dev.segno.Expr;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Dependency injection: the code names what it needs, and a handler supplies it, real or fake. */
public final class Injection {
  private static final Effect<Void, Instant> NOW = Effect.named("now");
  private static final Effect<String, Void> NOTIFY = Effect.named("notify");

  private record Loan(String book, Instant due) {}

  private Injection() {}

  private static Expr<Integer> remind(List<Loan> loans) {
    Instant now = NOW.perform().await();
    int overdue = 0;
    for (Loan loan : loans) {
      if (loan.due().isBefore(now)) {
        NOTIFY.perform(loan.book() + " is overdue").await();
        overdue++;
      }
    }
    return Expr.of(overdue);
  }

  public static void main(String[] args) {
    Expr<Integer> job =
        remind(
            List.of(
                new Loan("Emma", Instant.parse("2001-01-01T00:00:00Z")),
                new Loan("Ulysses", Instant.parse("2003-01-01T00:00:00Z"))));

    Handler<Integer, Integer> production =
        Handler.<Integer>identity()
            .answer(NOW, nothing -> Expr.call(Instant::now))
            .answer(NOTIFY, text -> Expr.exec(() -> System.out.println("sending: " + text)));
    System.out.println("production: " + production.handle(job).run() + " overdue");

    List<String> outbox = new ArrayList<>();
    Handler<Integer, Integer> testDouble =
        Handler.<Integer>identity()
            .answer(NOW, nothing -> Expr.of(Instant.parse("2002-01-01T00:00:00Z")))
            .answer(NOTIFY, text -> Expr.exec(() -> outbox.add(text)));
    System.out.println("test: " + testDouble.handle(job).run() + " overdue, outbox " + outbox);
  }
}

package dev.segno.examples.approvals;

import dev.segno.Expr;
import dev.segno.direct.Durable;
import dev.segno.durable.jdbc.FlowRunner;
import dev.segno.effect.Effect;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;

/** The whole life of an expense claim, as one method. Each await() is a row in the database. */
final class Expense {
  static final Effect<String, Boolean> APPROVE = Effect.named("approve");
  static final Effect<Integer, String> RESERVE = Effect.named("reserve");
  static final Effect<String, Void> RELEASE = Effect.named("release");
  static final Effect<Integer, String> PAY = Effect.named("pay");

  private static final int MANAGERS_LIMIT = 500;

  /** A real flow would wait for the next payday. */
  private static final Duration UNTIL_PAYDAY = Duration.ofMillis(200);

  private Expense() {}

  @Durable("expense-claim")
  static Expr<String> claim(int euros) {
    String reservation = RESERVE.perform(euros).await();
    try {
      return decide(euros);
    } finally {
      RELEASE.perform(reservation).await();
    }
  }

  @Durable("expense-decision")
  static Expr<String> decide(int euros) {
    for (String approver : approversOf(euros)) {
      try {
        boolean agreed = APPROVE.perform(approver).await(TimeoutException.class);
        if (!agreed) {
          return Expr.of("refused by " + approver);
        }
      } catch (TimeoutException noAnswer) {
        return Expr.of("not answered by " + approver);
      }
    }
    FlowRunner.sleep(UNTIL_PAYDAY).await();
    return PAY.perform(euros);
  }

  private static List<String> approversOf(int euros) {
    return euros > MANAGERS_LIMIT ? List.of("manager", "finance") : List.of("manager");
  }
}

package trial;

import dev.segno.Expr;
import dev.segno.direct.Durable;
import dev.segno.durable.Flows;
import dev.segno.effect.Effect;
import java.util.List;
import javax.crypto.spec.SecretKeySpec;

/** Prints a stored pause, or resumes the one that it is given. */
public class Expense {
  record Claim(int cents, List<String> approvers) {}

  static final Effect<String, Boolean> APPROVE = Effect.named("approve");

  @Durable("expense")
  static Expr<String> review(Claim claim) {
    for (String approver : claim.approvers()) {
      boolean agreed = APPROVE.perform(approver).await();
      if (!agreed) {
        return Expr.of("refused by " + approver);
      }
    }
    return Expr.of("pay " + claim.cents());
  }

  public static void main(String[] args) {
    Flows flows = Flows.builder()
        .pausesAt(APPROVE)
        .types(Claim.class)
        .signedWith(new SecretKeySpec(new byte[32], "HmacSHA256"))
        .build();
    if (args.length == 0) {
      var paused = (Flows.Paused<String>) flows.start(review(new Claim(900, List.of("finance"))));
      System.out.print(paused.stored());
    } else {
      System.out.println(((Flows.Done<?>) flows.resume(args[0], APPROVE, true)).value());
    }
  }
}

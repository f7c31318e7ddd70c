import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segno.Expr;
import dev.segno.direct.Durable;
import dev.segno.durable.Flows;
import dev.segno.effect.Effect;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.crypto.spec.SecretKeySpec;

/**
 * Prints the size of a pause and the time of a resume, after 10 to a million steps that were each
 * stored and loaded. A resume checks the signature, loads, takes one step, stores and signs. Its
 * time is the median of nine rounds, in each of which all the pauses are timed in turn.
 */
public final class StoredFlows {
  private static final int[] STEPS = {10, 1_000, 100_000, 1_000_000};
  private static final int ROUNDS = 9;

  record Account(String owner, int limit) {}

  private static final Effect<Integer, Integer> CHARGE = Effect.named("charge");
  private static final Flows FLOWS =
      Flows.builder()
          .pausesAt(CHARGE)
          .types(Account.class)
          .signedWith(new SecretKeySpec(new byte[32], "HmacSHA256"))
          .build();

  private StoredFlows() {}

  @Durable("billing")
  static Expr<String> bill(Account account, int steps) {
    long total = 0;
    for (int step = 0; step < steps; step++) {
      int cents = CHARGE.perform(step).await();
      total += Math.min(cents, account.limit());
    }
    return Expr.of(account.owner() + " owes " + total);
  }

  public static void main(String[] args) {
    List<String> pauses = pauses();
    List<List<Double>> micros = pauses.stream().<List<Double>>map(it -> new ArrayList<>()).toList();
    for (int round = 0; round < ROUNDS; round++) {
      for (int i = 0; i < STEPS.length; i++) {
        micros.get(i).add(nanosPerResume(pauses.get(i)) / 1000);
      }
    }
    System.out.println("steps\tbytes\tresume_us\tover_first");
    for (int i = 0; i < STEPS.length; i++) {
      double median = Statistics.median(micros.get(i));
      System.out.printf(
          Locale.ROOT,
          "%d\t%d\t%.1f\t%.2f%n",
          STEPS[i],
          pauses.get(i).getBytes(UTF_8).length,
          median,
          median / Statistics.median(micros.get(0)));
    }
  }

  /** Runs one flow to its end, which also warms the JVM, and keeps its pauses at the steps. */
  private static List<String> pauses() {
    int steps = STEPS[STEPS.length - 1] + 2;
    List<String> pauses = new ArrayList<>();
    Flows.Outcome<?> outcome = FLOWS.start(bill(new Account("sales", 500), steps));
    while (outcome instanceof Flows.Paused<?> paused) {
      if (pauses.size() < STEPS.length && paused.argument().equals(STEPS[pauses.size()])) {
        pauses.add(paused.stored());
      }
      outcome = FLOWS.resume(paused.stored(), CHARGE, 900);
    }
    if (!outcome.equals(new Flows.Done<>("sales owes " + 500L * steps))) {
      throw new AssertionError("The flow gave " + outcome);
    }
    return pauses;
  }

  private static double nanosPerResume(String stored) {
    return Stopwatch.nanosPerTurn(
        turns -> {
          for (long turn = 0; turn < turns; turn++) {
            if (!(FLOWS.resume(stored, CHARGE, 900) instanceof Flows.Paused)) {
              throw new AssertionError("The flow has ended early.");
            }
          }
        });
  }
}

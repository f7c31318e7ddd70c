package dev.segno.test.direct.twins;

import dev.segno.test.direct.twins.Woven.Out;
import dev.segno.test.direct.twins.Woven.Way;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;

/** Runs one random method and its plain twin under many plans, and compares their logs. */
final class Comparison {
  /** What happens at the chosen await. The first four are the ways {@link Out}. */
  private enum Plan {
    ABORT,
    DISCARD,
    CANCEL,
    CANCEL_AT_NEXT_STEP,
    FAILURE,
    RESUMED_TWICE,
    NOTHING
  }

  private static final int MOST_PLACES = 12;
  private static final int MOST_AWAITS = 2000;

  private final R.Entry twin;
  private final R.Entry woven;
  private final Random random;
  private final Map<String, Integer> counts;
  private final int input;

  Comparison(R.Entry twin, R.Entry woven, Random random, Map<String, Integer> counts) {
    this.twin = twin;
    this.woven = woven;
    this.random = random;
    this.counts = counts;
    this.input = random.nextInt(9);
  }

  /** Gives the first difference. */
  Optional<String> run() throws IllegalAccessException {
    R.broken = null;
    R.failAt = R.exitAt = R.forkEvery = 0;
    Plain.run(twin, input);
    int total = R.awaits;
    if (total > MOST_AWAITS) {
      return Optional.empty();
    }
    Optional<String> difference = Optional.empty();
    for (Way way : Way.values()) {
      difference = difference.isPresent() ? difference : trial(Plan.NOTHING, way, 0, total);
    }
    for (int place = 1; place <= Math.min(total, MOST_PLACES); place++) {
      for (Plan plan : List.of(Plan.values()).subList(0, Plan.NOTHING.ordinal())) {
        int at = total <= MOST_PLACES ? place : 1 + random.nextInt(total);
        Way way = Way.values()[random.nextInt(Way.values().length)];
        way = way == Way.LATER && plan != Plan.FAILURE ? Way.HANDLER : way;
        difference = difference.isPresent() ? difference : trial(plan, way, at, total);
      }
    }
    return difference;
  }

  private Optional<String> trial(Plan plan, Way way, int at, int total)
      throws IllegalAccessException {
    boolean exits = plan.ordinal() < Out.values().length;
    Woven.way = way;
    Woven.out = exits ? Out.values()[plan.ordinal()] : null;
    R.cancels = plan == Plan.CANCEL;
    R.exitAt = exits ? at : 0;
    R.forkEvery = plan == Plan.RESUMED_TWICE ? at : 0;
    R.failAt = plan == Plan.FAILURE ? at : 0;
    if (plan != Plan.FAILURE && plan != Plan.NOTHING && random.nextInt(4) == 0) {
      int earlier = 1 + random.nextInt(total);
      R.failAt = exits && earlier >= at ? 0 : earlier;
    }

    List<String> wanted = R.forkEvery > 0 ? Plain.paths(twin, input) : Plain.run(twin, input);
    // The plain twin does not know where the steps between awaits lie.
    boolean isJudged = !R.noVerdict && plan != Plan.CANCEL_AT_NEXT_STEP;
    // A cancellation inside a finally block lands some time after it, where the twin cannot tell.
    int compared = R.held && R.heldUntil >= 0 ? R.heldUntil : Integer.MAX_VALUE;
    List<String> got = Woven.run(woven, input);
    counts.merge(
        isJudged ? "runs with " + plan : "runs with only resources checked", 1, Integer::sum);
    if (R.broken != null) {
      return Optional.of(R.broken.toString().lines().limit(7).toList().toString());
    }
    wanted = part(wanted, 0, compared);
    got = part(got, 0, compared);
    if (R.open == 0 && (!isJudged || wanted.equals(got))) {
      return Optional.empty();
    }
    int same = 0;
    while (same < Math.min(wanted.size(), got.size()) && wanted.get(same).equals(got.get(same))) {
      same++;
    }
    return Optional.of(
        "%s at await %d, %s, failure at %d, %d left open; after %s%n  twin  %s%n  woven %s"
            .formatted(
                plan,
                at,
                way,
                R.failAt,
                R.open,
                part(wanted, same - 4, same),
                part(wanted, same, same + 5),
                part(got, same, same + 5)));
  }

  private static List<String> part(List<String> log, int from, int to) {
    return log.subList(Math.max(0, from), Math.min(to, log.size()));
  }
}

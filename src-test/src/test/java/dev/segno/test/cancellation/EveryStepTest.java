package dev.segno.test.cancellation;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dev.segno.Expr;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.LoggerFactory;

/**
 * Stops generated programs at every step in turn, and checks the rule of {@code
 * docs/cancellation.md} each time. {@code -Dsegno.injections=N} sets how many each route gets, and
 * {@code -Dsegno.injections.first} which program it starts with.
 */
@Timeout(value = 3600, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EveryStepTest {
  private static final long INJECTIONS = Long.getLong("segno.injections", 3_000);

  private static final long FIRST_SEED = Long.getLong("segno.injections.first", 0);

  private static final Logger LOG = (Logger) LoggerFactory.getLogger("dev.segno");

  private long injections;
  private long landed;

  /** A fiber that overflows as it loses a race is logged, thousands of times. */
  @BeforeEach
  void silenceWarnings() {
    LOG.setLevel(Level.OFF);
  }

  @AfterEach
  void restoreWarnings() {
    LOG.setLevel(null);
  }

  @ParameterizedTest
  @EnumSource
  void nothingIsLostAndNothingMoreStarts(Route route) {
    for (long seed = route.ordinal() * 1_000_000_000L + FIRST_SEED;
        injections < INJECTIONS;
        seed++) {
      for (long at = 0; inject(route, seed, at); at++) {
        injections++;
      }
    }
    assertThat(landed).as("injections that stopped the program").isGreaterThan(injections / 2);
  }

  /** Says whether the program got as far as the injection. */
  private boolean inject(Route route, long seed, long at) {
    Ledger ledger = new Ledger(route, route.injectsInJavaCode() ? at : -1);
    StringBuilder text = new StringBuilder();
    Place top = Place.top(ledger, seed * 0x9E3779B97F4A7C15L, text);
    Expr<?> program = top.any().then(top.any()).then(top.step());
    boolean stopped = false;
    try {
      route.run(program, ledger, at);
    } catch (Exception ending) {
      stopped = true;
      landed++;
      if (!route.ending.isInstance(ending)) {
        throw new AssertionError("seed " + seed + " at " + at + ": " + text, ending);
      }
    }
    List<String> faults = ledger.faults();
    if (!faults.isEmpty()) {
      throw new AssertionError(faults + " with seed " + seed + " at " + at + ": " + text);
    }
    return stopped || ledger.isLate(top);
  }
}

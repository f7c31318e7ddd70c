package dev.segno.test.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.test.conformance.Desugarer;
import dev.segno.test.conformance.Form;
import dev.segno.test.conformance.Observation;
import dev.segno.test.conformance.Way;
import dev.segno.test.conformance.Ways;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.PerProperty;
import net.jqwik.api.statistics.Statistics;

/** Segno and the model give the same outcome and trace for generated programs. */
class AgreementTest {
  private static final long MODEL_STEPS = 10_000;

  private final Watchdog watchdog = new Watchdog();

  @AfterProperty
  void stopWatching() {
    watchdog.close();
  }

  /** Nearly every program is compared, and each situation is among more than 1% of them. */
  static final class Coverage implements PerProperty.Lifecycle {
    @Override
    public void onSuccess() {
      Statistics.label("verdict").coverage(c -> c.check("compared").percentage(p -> p > 99));
      for (Situation situation : Situation.values()) {
        Statistics.label(situation.name()).coverage(c -> c.check(true).percentage(p -> p > 1));
      }
    }
  }

  @Provide
  Arbitrary<Program> programs() {
    return Programs.any();
  }

  @Property(tries = 3000, seed = "2007", shrinking = ShrinkingMode.FULL)
  @AddLifecycleHook(LongRun.class)
  @PerProperty(Coverage.class)
  void everyWayAgreesWithTheModel(@ForAll("programs") Program program) {
    watchdog.programStarts();
    Form form = Desugarer.program(program.forms());
    Model model = new Model(MODEL_STEPS);
    Observation expected;
    try {
      expected = model.observe(form);
    } catch (NoVerdict open) {
      Statistics.label("verdict").collect(open.getMessage());
      return;
    }
    for (Way way : Ways.all()) {
      assertThat(way.observe(form)).as("as %s", way).isEqualTo(expected);
    }
    Statistics.label("verdict").collect("compared");
    for (Situation situation : Situation.values()) {
      Statistics.label(situation.name()).collect(model.reached().contains(situation));
    }
  }
}

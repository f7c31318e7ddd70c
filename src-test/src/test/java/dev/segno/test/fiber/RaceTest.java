package dev.segno.test.fiber;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import dev.segno.internal.support.StackRoom;
import dev.segno.test.support.Threads;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ManagedStrategyGuarantee;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Options;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs each {@link Race} on plain threads, and with -Dsegno.races=N, N times under Lincheck. */
class RaceTest {
  /** The first run of a race also instruments every class that it meets. */
  private static final long PATIENCE_MILLIS = 300_000;

  /** The probe shares nothing, and Lincheck would take its recursion for a livelock. */
  private static final ManagedStrategyGuarantee NO_STACK_PROBES =
      forClasses(StackRoom.class.getName()).allMethods().ignore();

  static Stream<Class<?>> races() {
    return Stream.of(Race.class.getDeclaredClasses()).sorted(Comparator.comparing(Class::getName));
  }

  @ParameterizedTest
  @MethodSource("races")
  @Timeout(60)
  void aRaceEndsWellOnPlainThreads(Class<? extends Race> kind) throws Exception {
    for (int round = 0; round < 50; round++) {
      Race race = kind.getConstructor().newInstance();
      List<Runnable> actors = List.of(race::first, race::second, race::third);
      Threads.together(3, number -> Executors.callable(actors.get(number)).call());
      race.check();
    }
  }

  @ParameterizedTest
  @MethodSource("races")
  @EnabledIfSystemProperty(named = "segno.races", matches = "\\d+")
  void aRaceEndsWellUnderLincheck(Class<? extends Race> kind) throws Exception {
    checkWithLincheck(kind, Integer.getInteger("segno.races"));
  }

  /**
   * Without this, a Lincheck that explored nothing, or skipped the check, would pass every race.
   */
  @Test
  @EnabledIfSystemProperty(named = "segno.races", matches = "\\d+")
  void lincheckFindsARaceThatIsThere() {
    assertThatThrownBy(() -> checkWithLincheck(LostUpdate.class, 100))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("both updates count");
  }

  public static class LostUpdate extends Race {
    private int count;

    @Override
    public void first() {
      count++;
    }

    @Override
    public void second() {
      first();
    }

    @Override
    public void check() {
      require(count == 2, "both updates count");
    }
  }

  private static void checkWithLincheck(Class<? extends Race> kind, int runs) throws Exception {
    // The model checker chooses the interleavings, but it does not control the clock.
    Options<?, ?> options =
        kind == Race.UnlockAgainstTimeout.class
            ? new StressOptions().invocationsPerIteration(runs)
            : new ModelCheckingOptions()
                .invocationsPerIteration(runs)
                .addGuarantee(NO_STACK_PROBES);
    List<List<Actor>> threads = new ArrayList<>();
    for (String name : List.of("first", "second", "third")) {
      if (kind.getMethod(name).getDeclaringClass() == kind) {
        threads.add(List.of(actor(kind, name)));
      }
    }
    options
        .iterations(0)
        .minimizeFailedScenario(false)
        .invocationTimeout$lincheck(PATIENCE_MILLIS)
        .addCustomScenario(new ExecutionScenario(List.of(), threads, List.of(), null))
        .check(kind);
  }

  private static Actor actor(Class<?> kind, String name) throws NoSuchMethodException {
    return new Actor(kind.getMethod(name), List.of());
  }
}

package dev.segno.test.runner;

import static dev.segno.durable.jdbc.FlowStatus.State.DONE;
import static dev.segno.durable.jdbc.FlowStatus.State.SLEEPING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.segno.durable.jdbc.FlowRunner;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class SleepTest extends RunnerFixture {
  @Test
  void aSleepOutlastsARestartAndIsNotCutShort() {
    open(usual()).start("nap", Samples.nap(Duration.ofDays(30)));
    pass(Duration.ofDays(29));
    reopen(usual());
    runner.retry("nap");
    assertThat(await("nap", SLEEPING).wakesAt()).hasValue(START.plus(Duration.ofDays(30)));
    assertThat(calls).isEmpty();
    pass(Duration.ofDays(1));
    assertThat(resultOf("nap")).isEqualTo("awake");
  }

  @Test
  void aFlowSleepsUntilAGivenTime() {
    open(usual()).start("alarm", Samples.alarm(START.plusSeconds(90)));
    assertThat(status("alarm").wakesAt()).hasValue(START.plusSeconds(90));
    assertThat(status("alarm").changedAt()).isEqualTo(START);
    pass(Duration.ofSeconds(90));
    assertThat(await("alarm", DONE).changedAt()).isEqualTo(START.plusSeconds(90));
    assertThat(resultOf("alarm")).isEqualTo("awake");
  }

  @Test
  void aSleepThatIsOverAlreadyEndsAtOnce() {
    open(usual());
    runner.start("zero", Samples.nap(Duration.ZERO));
    runner.start("negative", Samples.nap(Duration.ofSeconds(Long.MIN_VALUE)));
    runner.start("past", Samples.alarm(Instant.MIN));
    assertThat(List.of("zero", "negative", "past")).map(this::resultOf).containsOnly("awake");
  }

  @Test
  void theLongestSleepIsStoredAndALongerOneIsRefused() {
    Instant latest = Instant.parse("9999-01-01T00:00:00Z");
    open(usual()).start("long", Samples.alarm(latest));
    assertThat(status("long").wakesAt()).hasValue(latest);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FlowRunner.sleepUntil(latest.plusSeconds(1)))
        .withMessageContaining("The latest time is");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FlowRunner.sleep(Duration.ofSeconds(Long.MAX_VALUE)))
        .withMessageContaining("at most 365000 days");
  }
}

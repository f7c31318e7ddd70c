package dev.segno.test.runner;

import static dev.segno.durable.jdbc.FlowStatus.State.CANCELLED;
import static dev.segno.durable.jdbc.FlowStatus.State.RETRYING;
import static dev.segno.durable.jdbc.FlowStatus.State.WAITING;
import static dev.segno.test.runner.Samples.ASK;
import static dev.segno.test.runner.Samples.DOUBLE;
import static dev.segno.test.runner.Samples.NOTE;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class CancelTest extends RunnerFixture {
  @Test
  void aWaitingFlowRunsTheStepsOfItsFinallyBlock() {
    open(usual()).start("trip", Samples.booking());
    await("trip", WAITING);
    assertThat(runner.cancel("trip")).isTrue();
    assertThat(runner.answer("trip:2", ASK, "too late")).isFalse();
    assertThat(await("trip", CANCELLED).reason()).isEmpty();
    assertThat(calls).containsExactly("trip:1 21", "trip:3 release seat 42");
    assertThat(runner.cancel("trip")).isFalse();
    assertThat(runner.cancel("unknown")).isFalse();
  }

  @Test
  void aSleepingFlowIsWokenToBeCancelled() {
    open(usual()).start("nap", Samples.nap(Duration.ofDays(30)));
    runner.cancel("nap");
    await("nap", CANCELLED);
    assertThat(calls).isEmpty();
    awaitNoWakeUps();
  }

  @Test
  void aStepThatHasNotBegunNeverDoes() {
    open(usual().threads(0)).start("trip", Samples.booking());
    runner.cancel("trip");
    open(usual());
    await("trip", CANCELLED);
    assertThat(calls).containsExactly("trip:2 release nothing");
  }

  @Test
  void theResultOfAStepThatHasBegunIsDeliveredFirst() throws InterruptedException {
    HeldStep step = new HeldStep((key, n) -> 2 * called(key, n));
    open(withNotes(builder()).step(DOUBLE, step).question(ASK, this::called));
    runner.start("trip", Samples.booking());
    step.awaitEntry();
    runner.cancel("trip");
    step.release();
    await("trip", CANCELLED);
    assertThat(calls).containsExactly("trip:1 21", "trip:3 release seat 42");
  }

  @Test
  void anAnswerThatWasTakenIsDeliveredFirst() {
    open(usual()).start("trip", Samples.booking());
    await("trip", WAITING);
    reopen(usual().threads(0));
    runner.answer("trip:2", ASK, "sales");
    runner.cancel("trip");
    reopen(usual());
    await("trip", CANCELLED);
    assertThat(calls).endsWith("trip:4 release seat 42 for sales");
  }

  @Test
  void aCancellationWaitsForAFinallyBlockThatHasBegun() {
    open(usual().threads(0)).start("tidy", Samples.tidy());
    runner.answer("tidy:1", ASK, "work");
    runner.cancel("tidy");
    reopen(usual());
    assertThat(await("tidy", WAITING).argument()).isEqualTo("first name");
    assertThat(runner.answer("tidy:3", ASK, "one")).isTrue();
    assertThat(await("tidy", WAITING).argument()).isEqualTo("last name");
    assertThat(runner.answer("tidy:4", ASK, "two")).isTrue();
    await("tidy", CANCELLED);
    assertThat(calls).containsExactly("tidy:2 cleanup");
  }

  @Test
  void aSecondCancellationDoesNotCutTheCleanup() {
    open(builder().step(DOUBLE, this::called).question(ASK).question(NOTE));
    runner.start("trip", Samples.booking());
    await("trip", WAITING);
    runner.cancel("trip");
    assertThat(await("trip", WAITING).argument()).isEqualTo("release seat 21");
    assertThat(runner.cancel("trip")).isFalse();
    assertThat(runner.answer("trip:3", NOTE, "released")).isTrue();
    await("trip", CANCELLED);
  }

  @Test
  void aCancellationEndsTheRetries() {
    open(
        builder()
            .step(DOUBLE, (key, n) -> called(key, n) / 0)
            .retrying(DOUBLE, 9, Duration.ofDays(1)));
    runner.start("sum", Samples.sumOfDoubles(1));
    await("sum", RETRYING);
    runner.cancel("sum");
    await("sum", CANCELLED);
    assertThat(calls).hasSize(1);
  }

  @Test
  void theWorkerOfADeletedFlowDoesNotTouchANewOneWithItsId() throws InterruptedException {
    HeldStep step = new HeldStep(this::called);
    open(builder().step(DOUBLE, step).question(ASK)).start("id", Samples.sumOfDoubles(5));
    step.awaitEntry();
    assertThat(runner.delete("id")).isTrue();
    assertThat(runner.delete("id")).isFalse();
    runner.start("id", Samples.fullName());
    step.release();
    awaitNoWakeUps();
    assertThat(status("id").argument()).isEqualTo("first name");
    assertThat(calls).containsExactly("id:1 1");
  }
}

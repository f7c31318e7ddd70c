package dev.segno.test.runner;

import static dev.segno.durable.jdbc.FlowStatus.State.CANCELLED;
import static dev.segno.durable.jdbc.FlowStatus.State.FAILED;
import static dev.segno.durable.jdbc.FlowStatus.State.RETRYING;
import static dev.segno.durable.jdbc.FlowStatus.State.RUNNING;
import static dev.segno.test.runner.Samples.DOUBLE;
import static dev.segno.test.runner.Samples.NOTE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.durable.jdbc.FlowRunner;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class StepTest extends RunnerFixture {
  @Test
  void eachStepRunsOnceWithAKeyOfItsOwn() {
    open(usual());
    assertThat(runner.start("sum", Samples.sumOfDoubles(3))).isTrue();
    assertThat(resultOf("sum")).isEqualTo(12);
    assertThat(calls).containsExactly("sum:1 1", "sum:2 2", "sum:3 3");
    awaitNoWakeUps();
  }

  @Test
  void ofManyStartsWithOneIdOneCounts() throws Exception {
    open(usual());
    assertThat(Together.call(6, n -> runner.start("sum", Samples.sumOfDoubles(1))))
        .containsOnlyOnce(true);
    assertThat(resultOf("sum")).isEqualTo(2);
    assertThat(runner.start("sum", Expr.exec(() -> calls.add("ran")))).isFalse();
    assertThat(calls).containsExactly("sum:1 1");
  }

  @Test
  void aFlowThatNeverPausesIsRecorded() {
    open(usual());
    runner.start("empty", Expr.unit());
    runner.start("broken", Expr.raise(new IOException("at once")));
    assertThat(status("empty").result()).isNull();
    assertThat(status("broken").reason()).hasValue("java.io.IOException: at once");
  }

  @Test
  void aStepsFailureIsThrownInsideTheFlow() {
    open(withNotes(builder()).step(DOUBLE, failingTimes(9)));
    runner.start("caught", Samples.careful());
    assertThat(resultOf("caught")).isEqualTo("caught attempt 1");
    runner.start("uncaught", Samples.sumOfDoubles(1));
    assertThat(await("uncaught", FAILED).reason()).hasValue("java.io.IOException: attempt 2");
  }

  @Test
  void aFailedStepIsRetriedWithTheSameKeyAfterADelayThatDoubles() {
    open(builder().step(DOUBLE, failingTimes(2)).retrying(DOUBLE, 3, Duration.ofSeconds(10)));
    runner.start("sum", Samples.sumOfDoubles(1));
    assertThat(await("sum", RETRYING).wakesAt()).hasValue(START.plusSeconds(10));
    pass(Duration.ofSeconds(10));
    until(() -> status("sum").reason().orElse("").endsWith("attempt 2"), calls::toString);
    assertThat(status("sum").wakesAt()).hasValue(START.plusSeconds(30));
    assertThat(runner.retry("sum")).isTrue();
    assertThat(resultOf("sum")).isEqualTo(2);
    assertThat(calls).containsExactly("sum:1 1", "sum:1 1", "sum:1 1");
    awaitNoWakeUps();
  }

  @Test
  void theFlowSeesTheFailureOfTheLastAttempt() {
    open(
        withNotes(builder()).step(DOUBLE, failingTimes(9)).retrying(DOUBLE, 2, Duration.ofDays(1)));
    runner.start("flow", Samples.careful());
    await("flow", RETRYING);
    pass(Duration.ofDays(1));
    assertThat(resultOf("flow")).isEqualTo("caught attempt 2");
  }

  @Test
  void anInterruptThatAStepLeavesBehindDoesNotCancelItsFlow() {
    FlowRunner.Step<Integer, Integer> careless =
        (key, n) -> {
          Thread.currentThread().interrupt();
          return n;
        };
    open(builder().step(DOUBLE, careless));
    runner.start("sum", Samples.sumOfDoubles(3));
    assertThat(resultOf("sum")).isEqualTo(6);
  }

  @Test
  void aFlowThatNeverRestsLetsOthersHaveItsThread() {
    open(usual().threads(1).clock(Clock.systemUTC()));
    runner.start("endless", Samples.sumOfDoubles(Integer.MAX_VALUE));
    until(() -> !calls.isEmpty(), () -> "no step ran");
    runner.start("short", NOTE.perform("my turn"));
    assertThat(resultOf("short")).isEqualTo("my turn");
    runner.cancel("endless");
    await("endless", CANCELLED);
    assertThat(calls).doesNotHaveDuplicates();
  }

  @Test
  void aRunnerWithoutThreadsLeavesTheWorkToAnother() {
    open(usual().threads(0)).start("sum", Samples.sumOfDoubles(2));
    assertThat(status("sum").state()).isEqualTo(RUNNING);
    assertThat(status("sum").argument()).isEqualTo(1);
    assertThat(calls).isEmpty();
    open(usual());
    assertThat(resultOf("sum")).isEqualTo(6);
  }

  private FlowRunner.Step<Integer, Integer> failingTimes(int failures) {
    AtomicInteger attempts = new AtomicInteger();
    return (key, n) -> {
      called(key, n);
      if (attempts.incrementAndGet() <= failures) {
        throw new IOException("attempt " + attempts);
      }
      return 2 * n;
    };
  }
}

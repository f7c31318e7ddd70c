package dev.segno.test.runner;

import static dev.segno.durable.jdbc.FlowStatus.State.DONE;
import static dev.segno.test.runner.Samples.ASK;
import static dev.segno.test.runner.Samples.DOUBLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.durable.jdbc.FlowDatabaseException;
import dev.segno.durable.jdbc.FlowRunner;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecoveryTest extends RunnerFixture {
  private static final Duration TAKEOVER = Duration.ofMillis(120);

  @Test
  void aWorkerThatWasTakenOverCannotChangeTheResult() throws InterruptedException {
    AtomicBoolean isCutOff = new AtomicBoolean();
    HeldStep stale = new HeldStep((key, n) -> -called(key, n));
    FlowRunner frozen =
        open(
            builder().step(DOUBLE, stale).takeOverAfter(TAKEOVER),
            FaultyPool.of(database.pool, isCutOff::get, () -> false));
    frozen.start("sum", Samples.sumOfDoubles(2));
    stale.awaitEntry();
    isCutOff.set(true);
    open(usual().takeOverAfter(TAKEOVER));
    until(
        () -> {
          pass(TAKEOVER);
          return status("sum").state() == DONE;
        },
        calls::toString);
    isCutOff.set(false);
    stale.release();
    frozen.close();
    assertThat(resultOf("sum")).isEqualTo(6);
    assertThat(calls).containsOnly("sum:1 1", "sum:2 2").endsWith("sum:1 1");
    awaitNoWakeUps();
  }

  @Test
  void aPauseIsNotCommittedWithoutItsWakeUp() {
    open(usual().threads(0)).start("q", ASK.perform("text"));
    database.execute("alter table segno_wake_ups add constraint closed check (version < 0)");
    assertThatThrownBy(() -> runner.start("nap", Samples.nap(Duration.ofDays(1))))
        .isInstanceOf(FlowDatabaseException.class);
    assertThatThrownBy(() -> runner.answer("q:1", ASK, "lost"))
        .isInstanceOf(FlowDatabaseException.class);
    assertThat(runner.status("nap")).isEmpty();
    database.execute("alter table segno_wake_ups drop constraint closed");
    assertThat(runner.answer("q:1", ASK, "repeated")).isTrue();
    open(usual());
    assertThat(resultOf("q")).isEqualTo("repeated");
  }

  @Test
  void flowsEndRightlyWhileConnectionsBreakAtRandom() {
    Random random = new Random(17);
    AtomicBoolean isFaulty = new AtomicBoolean();
    BooleanSupplier fails = () -> isFaulty.get() && random.nextInt(10) == 0;
    List<String> ends = new CopyOnWriteArrayList<>();
    for (int worker = 0; worker < 2; worker++) {
      open(
          usual()
              .takeOverAfter(TAKEOVER)
              .clock(Clock.systemUTC())
              .listener(it -> ends.add(it.id())),
          FaultyPool.of(database.pool, fails, fails));
    }
    isFaulty.set(true);
    open(usual().threads(0).clock(Clock.systemUTC()));
    IntStream.range(0, 12).forEach(n -> runner.start("sum" + n, Samples.sumOfDoubles(n + 1)));
    for (int n = 0; n < 12; n++) {
      assertThat(resultOf("sum" + n)).isEqualTo((n + 1) * (n + 2));
    }
    awaitNoWakeUps();
    assertThat(ends).doesNotHaveDuplicates();
    assertThat(calls).allMatch(call -> call.matches("sum\\d+:(\\d+) \\1"));
  }

  @Test
  void closingLetsAStepFinishAndKeepsItsResult() throws InterruptedException {
    HeldStep step = new HeldStep((key, n) -> 2 * called(key, n));
    FlowRunner first = open(builder().step(DOUBLE, step).closeWithin(Duration.ofMinutes(1)));
    first.start("sum", Samples.sumOfDoubles(2));
    step.awaitEntry();
    Thread closer = new Thread(first::close);
    closer.start();
    until(() -> closer.getState() == Thread.State.TIMED_WAITING, closer::toString);
    step.release();
    closer.join();
    assertThat(calls).containsExactly("sum:1 1");
    open(usual());
    assertThat(resultOf("sum")).isEqualTo(6);
    assertThat(calls).containsExactly("sum:1 1", "sum:2 2");
  }

  @Test
  void aStepThatClosingInterruptsRunsAgainAndDoesNotFailItsFlow() throws InterruptedException {
    HeldStep step = new HeldStep(this::called);
    open(builder().step(DOUBLE, step).closeWithin(Duration.ofMillis(100)));
    runner.start("sum", Samples.sumOfDoubles(1));
    step.awaitEntry();
    reopen(usual());
    assertThat(resultOf("sum")).isEqualTo(2);
  }
}

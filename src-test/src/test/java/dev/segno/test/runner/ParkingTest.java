package dev.segno.test.runner;

import static dev.segno.durable.jdbc.FlowStatus.State.CANCELLED;
import static dev.segno.durable.jdbc.FlowStatus.State.FAILED;
import static dev.segno.durable.jdbc.FlowStatus.State.PARKED;
import static dev.segno.durable.jdbc.FlowStatus.State.WAITING;
import static dev.segno.test.runner.Samples.ASK;
import static dev.segno.test.runner.Samples.DOUBLE;
import static dev.segno.test.runner.Samples.NOTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.durable.Flows;
import dev.segno.durable.StoredFlowException;
import dev.segno.durable.jdbc.FlowRunner;
import dev.segno.effect.Effect;
import dev.segno.effect.UnhandledEffect;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class ParkingTest extends RunnerFixture {
  private static final Flows WITH_RECEIPTS = FLOWS.toBuilder().types(Samples.Receipt.class).build();

  @Test
  void aFlowThatCannotBeStoredKeepsItsStepsResultUntilTheFix() {
    open(usual()).start("claim", Samples.withReceipt());
    assertThat(await("claim", PARKED).reason().orElseThrow()).contains("receipt", "Receipt");
    runner.retry("claim");
    await("claim", PARKED);
    reopen(usual(WITH_RECEIPTS));
    pass(Duration.ofMinutes(10));
    assertThat(resultOf("claim")).isEqualTo(8);
    assertThat(calls).containsExactly("claim:1 4", "claim:2 filed");
  }

  @Test
  void aFlowThatCannotBeLoadedKeepsItsAnswerUntilTheFix() {
    open(usual()).start("q", ASK.perform("text"));
    Flows.Builder newKey = Flows.builder().signedWith(key("another key, of thirty-two bytes"));
    reopen(usual(newKey.build()));
    assertThat(runner.answer("q:1", ASK, "kept")).isTrue();
    assertThat(await("q", PARKED).reason().orElseThrow()).contains("StoredFlowException");
    assertThat(runner.answer("q:1", ASK, "second")).isFalse();
    reopen(usual(newKey.alsoAccepts(KEY).build()));
    runner.retry("q");
    assertThat(resultOf("q")).isEqualTo("kept");
  }

  @Test
  void noStepRunsForAPauseThatWasTamperedWith() {
    open(usual().threads(0)).start("note", NOTE.perform("pay 10"));
    database.execute("update segno_flows set pause = replace(pause, 'pay 10', 'pay 99')");
    reopen(usual());
    assertThatThrownBy(await("note", PARKED)::argument).isInstanceOf(StoredFlowException.class);
    assertThat(calls).isEmpty();
  }

  @Test
  void aFlowThatStaysParkedIsLoggedOnce() {
    open(usual()).start("claim", Samples.withReceipt());
    await("claim", PARKED);
    pass(Duration.ofMinutes(10));
    Instant third = START.plus(Duration.ofMinutes(20));
    until(() -> status("claim").wakesAt().filter(third::equals).isPresent(), calls::toString);
    runner.close();
    assertThat(log.failures()).hasSize(1);
  }

  @Test
  void aPauseThatIsNeitherAStepNorAQuestionParksTheFlow() {
    open(builder(FLOWS.toBuilder().pausesAt(NOTE).build()).step(DOUBLE, (key, n) -> n / 0));
    assertThatThrownBy(() -> runner.start("first", NOTE.perform("x")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("step() or question()");
    assertThat(runner.status("first")).isEmpty();
    runner.start("later", Samples.booking());
    assertThat(await("later", PARKED).reason().orElseThrow()).contains("note", "step()");
  }

  @Test
  void anEffectThatThisRunnerHasNeverHeardOfParksTheFlow() {
    open(builder().step(DOUBLE, this::called)).start("claim", Samples.withReceipt());
    assertThat(await("claim", PARKED).reason().orElseThrow()).contains("note", "question()");
    reopen(usual(WITH_RECEIPTS));
    runner.retry("claim");
    assertThat(resultOf("claim")).isEqualTo(4);
    assertThat(calls).containsExactly("claim:1 4", "claim:2 filed");
  }

  @Test
  void anUnknownEffectUnderAPausingFinallyBlockIsNamedAndRunsNoCleanup() {
    Flows tempted = FLOWS.toBuilder().types(UnhandledEffect.class).build();
    open(withNotes(builder(tempted)).step(DOUBLE, this::called)).start("trip", Samples.booking());
    assertThat(await("trip", PARKED).reason().orElseThrow()).contains("'ask'", "question(...)");
    reopen(usual());
    runner.retry("trip");
    await("trip", WAITING);
    assertThat(calls).containsExactly("trip:1 21");
  }

  @Test
  void anErrorParksTheFlowAndIsNotThrownInsideIt() {
    FlowRunner.Step<Integer, Integer> missingJar =
        (key, n) -> {
          throw new NoClassDefFoundError("Bank");
        };
    open(withNotes(builder()).step(DOUBLE, missingJar).question(ASK));
    runner.start("trip", Samples.booking());
    assertThat(await("trip", PARKED).reason()).hasValue("java.lang.NoClassDefFoundError: Bank");
    reopen(usual());
    runner.retry("trip");
    await("trip", WAITING);
    assertThat(calls).containsExactly("trip:1 21");
  }

  public static final class Declined extends Exception {
    private static final long serialVersionUID = 1;
  }

  @Test
  void anExceptionThatAFinallyBlockCannotStoreParksTheFlow() {
    FlowRunner.Step<Integer, Integer> declining =
        (key, n) -> {
          throw new Declined();
        };
    open(withNotes(builder()).step(DOUBLE, declining)).start("trip", Samples.booking());
    assertThat(await("trip", PARKED).reason().orElseThrow()).contains("Declined");
    Flows fixed = FLOWS.toBuilder().types(Declined.class).build();
    reopen(withNotes(builder(fixed)).step(DOUBLE, declining));
    runner.retry("trip");
    assertThat(await("trip", FAILED).reason().orElseThrow()).endsWith("Declined");
    assertThat(calls).containsExactly("trip:2 release nothing");
  }

  @Test
  void aResultThatCannotBeStoredParksTheFlow() {
    Effect<Integer, Samples.Receipt> bill = Effect.named("bill");
    open(builder().step(bill, (key, n) -> new Samples.Receipt(n))).start("bill", bill.perform(7));
    await("bill", PARKED);
    reopen(builder(WITH_RECEIPTS).step(bill, (key, n) -> new Samples.Receipt(n)));
    runner.retry("bill");
    assertThat(resultOf("bill")).isEqualTo(new Samples.Receipt(7));
  }

  @Test
  void aCancellationOfAParkedFlowWaitsForTheFix() {
    open(usual()).start("claim", Samples.withReceipt());
    await("claim", PARKED);
    runner.cancel("claim");
    await("claim", PARKED);
    reopen(usual(WITH_RECEIPTS));
    runner.retry("claim");
    await("claim", CANCELLED);
    assertThat(calls).containsExactly("claim:1 4");
  }
}

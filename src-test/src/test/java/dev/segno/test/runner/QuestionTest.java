package dev.segno.test.runner;

import static dev.segno.durable.jdbc.FlowStatus.State.DONE;
import static dev.segno.durable.jdbc.FlowStatus.State.RETRYING;
import static dev.segno.durable.jdbc.FlowStatus.State.WAITING;
import static dev.segno.test.runner.Samples.ASK;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.durable.jdbc.FlowRunner;
import dev.segno.durable.jdbc.FlowStatus;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuestionTest extends RunnerFixture {
  @Test
  void aRepeatedAnswerDoesNotReachTheNextQuestion() {
    open(usual());
    runner.start("form", Samples.fullName());
    FlowStatus first = status("form");
    assertThat(first).hasToString("flow 'form' (WAITING at ask)");
    assertThat(first.argument()).isEqualTo("first name");
    assertThat(first.wakesAt()).isEmpty();
    assertThat(runner.answer(first.key(), ASK, "one")).isTrue();
    assertThat(runner.answer(first.key(), ASK, "again")).isFalse();
    assertThat(await("form", WAITING).key()).isEqualTo("form:2");
    assertThat(runner.answer(first.key(), ASK, "again")).isFalse();
    assertThat(runner.answer("form:3", ASK, "early")).isFalse();
    assertThat(runner.answer("other:1", ASK, "lost")).isFalse();
    assertThat(runner.answer("form:2", ASK, "two")).isTrue();
    assertThat(resultOf("form")).isEqualTo("one two");
    assertThat(runner.answer("form:2", ASK, "late")).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"TRANSACTION_READ_COMMITTED", "TRANSACTION_SERIALIZABLE"})
  void ofManyAnswersAtOnceTheFlowGetsTheOneThatWasTaken(String isolation) throws Exception {
    DataSource pool =
        database.pool(
            config -> {
              config.setAutoCommit(false);
              config.setTransactionIsolation(isolation);
            });
    open(usual().threads(0), pool).start("poll", ASK.perform("who"));
    List<Boolean> taken = Together.call(6, n -> runner.answer("poll:1", ASK, "voter " + n));
    assertThat(taken).containsOnlyOnce(true);
    open(usual(), pool);
    assertThat(resultOf("poll")).isEqualTo("voter " + taken.indexOf(true));
  }

  @Test
  void anAnswerOutlastsTheRunnerThatTookIt() {
    open(usual().threads(0)).start("q", ASK.perform("text"));
    String awkward = "a\u0000b\n'\"\\ \ud83d\ude00 \ud800";
    runner.answer("q:1", ASK, awkward);
    reopen(usual());
    assertThat(resultOf("q")).isEqualTo(awkward);
  }

  @Test
  void anAnswerMayComeWhileTheQuestionIsStillBeingSent() {
    open(builder().question(ASK, (key, text) -> runner.answer(key, ASK, called(key, text))));
    runner.start("form", Samples.fullName());
    assertThat(resultOf("form")).isEqualTo("first name last name");
    assertThat(calls).containsExactly("form:1 first name", "form:2 last name");
    awaitNoWakeUps();
  }

  @Test
  void anAnswerThatWasTakenBeatsAFailureOfTheSender() {
    FlowRunner.Sender<String> sender =
        (key, text) -> {
          runner.answer(key, ASK, "arrived");
          throw new IOException("no acknowledgement");
        };
    open(builder().question(ASK, sender));
    runner.start("q", ASK.perform("text"));
    assertThat(resultOf("q")).isEqualTo("arrived");
  }

  @Test
  void aQuestionThatWasSentIsNotSentAgain() {
    open(builder().question(ASK, this::called));
    runner.start("q", ASK.perform("text"));
    await("q", WAITING);
    runner.retry("q");
    await("q", WAITING);
    assertThat(calls).containsExactly("q:1 text");
  }

  @Test
  void retriesOfTheSenderStopAtTheTimeLimit() {
    FlowRunner.Sender<String> down =
        (key, text) -> {
          throw new IOException("no mail today");
        };
    open(
        withNotes(builder())
            .question(ASK, down)
            .retrying(ASK, 5, Duration.ofDays(2))
            .answerWithin(ASK, Duration.ofDays(1)));
    runner.start("q", Samples.impatient());
    assertThat(await("q", RETRYING).wakesAt()).hasValue(START.plus(Duration.ofDays(1)));
    pass(Duration.ofDays(1));
    assertThat(resultOf("q")).asString().contains("had no answer");
  }

  @Test
  void aQuestionTimesOutUnlessItIsAnswered() {
    open(usual().answerWithin(ASK, Duration.ofDays(3)));
    runner.start("answered", Samples.impatient());
    runner.start("ignored", Samples.impatient());
    pass(Duration.ofDays(2));
    runner.answer("answered:1", ASK, "in time");
    assertThat(resultOf("answered")).isEqualTo("in time");
    assertThat(status("ignored").state()).isEqualTo(WAITING);
    pass(Duration.ofDays(1));
    assertThat(resultOf("ignored"))
        .isEqualTo("The question 'ask' had no answer by 2027-01-04T00:00:00Z.");
    assertThat(runner.answer("ignored:1", ASK, "late")).isFalse();
  }

  @Test
  void anAnswerRemovesTheWakeUpOfItsTimeLimit() {
    open(usual().answerWithin(ASK, Duration.ofDays(3)));
    runner.start("q", Samples.impatient());
    runner.answer("q:1", ASK, "yes");
    await("q", DONE);
    awaitNoWakeUps();
  }
}

package dev.segno.test.runner;

import static dev.segno.durable.jdbc.FlowStatus.State.DONE;
import static dev.segno.durable.jdbc.FlowStatus.State.FAILED;
import static dev.segno.durable.jdbc.FlowStatus.State.WAITING;
import static dev.segno.test.runner.Samples.ASK;
import static dev.segno.test.runner.Samples.DOUBLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.segno.Expr;
import dev.segno.durable.jdbc.FlowStatus;
import dev.segno.effect.Effect;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class StatusTest extends RunnerFixture {
  @Test
  void flowsAreListedByStateInPages() {
    open(usual());
    List.of("c", "a", "b").forEach(id -> runner.start(id, Samples.fullName()));
    runner.start("ab", Expr.of(1));
    assertThat(runner.list(WAITING, "", 2)).map(FlowStatus::id).containsExactly("a", "b");
    assertThat(runner.list(WAITING, "b", 2)).map(FlowStatus::id).containsExactly("c");
    assertThat(runner.list(DONE, "", 2)).map(FlowStatus::id).containsExactly("ab");
  }

  @Test
  void theListenerHearsOfEachRestAndItsFailureIsOnlyLogged() {
    List<String> heard = new CopyOnWriteArrayList<>();
    open(
        usual()
            .listener(
                status -> {
                  heard.add(status.key() + " " + status.state());
                  throw new IllegalStateException("listener");
                }));
    runner.start("q", ASK.perform("text"));
    runner.answer("q:1", ASK, "yes");
    await("q", DONE);
    runner.close();
    assertThat(heard).containsExactly("q:1 WAITING", "q:1 DONE");
    assertThat(log.failures()).containsExactly("listener", "listener");
  }

  @Test
  void aReasonIsOneLineOfLimitedLength() {
    open(usual()).start("q", Samples.strict());
    runner.answer("q:1", ASK, "a\u0000\nb" + "c".repeat(10_000));
    assertThat(await("q", FAILED).reason().orElseThrow())
        .startsWith("java.lang.IllegalStateException: wrong: a\\u0000\\u000abc")
        .hasSizeLessThan(4_100);
  }

  @Test
  void anIdIsOnlyText() {
    open(usual());
    for (String id :
        List.of("x'; drop table segno_flows; --", "a:1:", "\ud83d\ude00".repeat(100))) {
      runner.start(id, ASK.perform("text"));
      assertThat(runner.answer(status(id).key(), ASK, id)).isTrue();
      assertThat(resultOf(id)).isEqualTo(id);
    }
  }

  @Test
  void misuseOfARunnerNamesItsCause() {
    open(usual().question(Effect.named("other")).threads(0)).start("sum", Samples.sumOfDoubles(1));
    for (String id : List.of("", "a\nb", "a\u0000", "\ud800", "x".repeat(201))) {
      refused(() -> runner.start(id, Expr.unit()), "cannot be the id of a flow");
    }
    for (String key : List.of("sum", "sum:", ":1", "sum:0", "sum:99999999999999999999")) {
      refused(() -> runner.answer(key, ASK, ""), "is not the key of a pause");
    }
    refused(() -> runner.answer("sum:1", DOUBLE, 1), "Only a question can be answered");
    refused(() -> runner.answer("sum:1", ASK, ""), "is at 'double'");
    refused(() -> runner.list(DONE, "", 0), "from 1 to 10000");
    assertThatIllegalStateException()
        .isThrownBy(status("sum")::result)
        .withMessageContaining("has no result");
    runner.close();
    assertThatIllegalStateException()
        .isThrownBy(() -> runner.status("sum"))
        .withMessageContaining("closed");
  }

  @Test
  void misuseOfABuilderNamesItsCause() {
    refused(() -> usual().question(Effect.named("double")), "declared already");
    refused(() -> usual().answerWithin(DOUBLE, Duration.ofDays(1)), "Only a question");
    refused(() -> usual().retrying(ASK, 2, Duration.ofDays(1)), "nothing to retry");
    refused(() -> usual().retrying(DOUBLE, 0, Duration.ofDays(1)), "at least 1 attempt");
    refused(() -> usual().pollEvery(Duration.ZERO), "at least 1 ms");
    refused(() -> usual().threads(-1), "from 0 to");
    refused(() -> usual().openEmbedded(Path.of("flows;INIT=x")), "semicolon");
  }

  private static void refused(Runnable misuse, String message) {
    assertThatIllegalArgumentException().isThrownBy(misuse::run).withMessageContaining(message);
  }
}

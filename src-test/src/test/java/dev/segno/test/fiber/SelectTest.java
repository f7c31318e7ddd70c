package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Control;
import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class SelectTest {
  private final Channel<String> left = Channel.bounded(1);
  private final Channel<String> right = Channel.bounded(1);
  private final Channel<String> rendezvous = Channel.bounded(0);
  private final Expr<String> either =
      Channel.select(List.of(receiving("left ", left), receiving("right ", right)));

  private static Channel.Case<String> receiving(String label, Channel<String> channel) {
    return channel.onReceive(value -> Expr.of(label + value.orElse("closed")));
  }

  @Test
  void ofTheReadyCasesOnlyTheFirstHappens() {
    assertThat(right.send("b").then(left.send("a")).then(either).run()).isEqualTo("left a");
    assertThat(either.run()).isEqualTo("right b");
  }

  @Test
  void aWaitingSelectTakesOneValueAndLeavesTheOther() {
    Expr<String> program =
        Fiber.fork(either)
            .flatMap(it -> settle().then(right.send("b")).then(left.send("a")).then(it.join()));
    assertThat(program.run()).isEqualTo("right b");
    assertThat(left.receive().run()).contains("a");
  }

  @Test
  void aSelectDoesNotMeetItself() {
    Expr<String> both =
        Channel.select(
            List.of(rendezvous.onSend("own", Expr.of("sent")), receiving("", rendezvous)));
    assertThat(Fiber.all(List.of(both, both)).run()).containsExactly("own", "sent");
  }

  @Test
  void aClosedChannelIsReady() {
    Expr<String> sending = Channel.select(List.of(rendezvous.onSend("x", Expr.of("sent"))));
    Expr<Void> close = right.close().then(rendezvous.close());
    for (int round = 0; round < 2; round++) { // The selects wait in the first round alone.
      List<Object> outcomes = Fiber.<Object>all(List.of(either, attempt(sending), close)).run();
      assertThat(outcomes.get(0)).isEqualTo("right closed");
      assertThat(outcomes.get(1)).isInstanceOf(ControlException.class);
    }
  }

  @Test
  void aCancelledSelectHasDoneNoCase() {
    Expr<String> waiting =
        Channel.select(List.of(rendezvous.onSend("cancelled", Expr.of("")), receiving("", left)));
    Fiber.fork(waiting).flatMap(it -> settle().then(it.cancel())).then(left.send("kept")).run();
    assertThat(left.receive().run()).contains("kept");
    assertThat(Fiber.fork(rendezvous.send("later")).then(rendezvous.receive()).run())
        .contains("later");
  }

  @Test
  void theProgramOfACaseIsInTailPosition() {
    assertThat(Control.maxDepth().with(100L, countDown(10_000)).run()).isEqualTo("done");
  }

  private Expr<String> countDown(int turns) {
    return turns == 0
        ? Expr.of("done")
        : left.send("x").then(Channel.select(List.of(left.onReceive(x -> countDown(turns - 1)))));
  }

  @ParameterizedTest
  @CsvSource({"CALLING_THREAD, 0", "POOL, 0", "POOL, 2"})
  void selectsOnBothSidesLoseAndRepeatNothing(Runner runner, int capacity) throws Exception {
    int each = 3000;
    Channel<Integer> a = Channel.bounded(capacity);
    Channel<Integer> b = Channel.bounded(capacity);
    Queue<Integer> received = new ConcurrentLinkedQueue<>();
    Expr<Optional<Integer>> receive =
        Channel.select(List.of(b.onReceive(Expr::of), a.onReceive(Expr::of)));
    List<Expr<Void>> fibers = new ArrayList<>();
    for (int from = 0; from < 3 * each; from += each) {
      fibers.add(
          Expr.range(
              from,
              from + each,
              n -> Channel.select(List.of(a.onSend(n, Expr.unit()), b.onSend(n, Expr.unit())))));
      fibers.add(Expr.range(0, each, turn -> receive.map(n -> received.add(n.get()))));
    }
    runner.run(Fiber.all(fibers));
    assertThat(received.stream().sorted().toList())
        .isEqualTo(IntStream.range(0, 3 * each).boxed().toList());
  }

  @Test
  void badArgumentsAreRefusedByName() {
    assertThatThrownBy(() -> Channel.select(List.of())).hasMessageContaining("no cases");
    assertThatThrownBy(() -> Channel.select(null)).hasMessage("cases");
    assertThatThrownBy(() -> Channel.select(Arrays.asList(receiving("", left), null)))
        .hasMessage("case");
    assertThatThrownBy(() -> left.onReceive(null)).hasMessage("then");
    assertThatThrownBy(() -> left.onSend("x", null)).hasMessage("then");
    assertThatThrownBy(() -> left.onSend(null, Expr.unit())).hasMessageStartingWith("value");
  }

  @Test
  void channelsAndCasesPrintTheirState() {
    left.send("x").then(left.close()).run();
    assertThat(left).hasToString("closed channel with 1 of 1 values");
    assertThat(receiving("", right)).hasToString("receive from channel with 0 of 1 values");
  }
}

package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.BRIEF;
import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.VirtualTime;
import dev.segno.test.support.Events;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class ChannelTest {
  private final Events events = new Events();
  private final Channel<String> rendezvous = Channel.bounded(0);

  @Test
  void aSenderWaitsOnlyWhenTheBufferIsFull() {
    Channel<Integer> channel = Channel.bounded(2);
    Fiber.fork(Expr.range(0, 9, i -> channel.send(i).then(events.log(i))))
        .then(settle())
        .then(events.log("receive"))
        .then(channel.receive())
        .then(settle())
        .run();
    assertThat(events.words()).containsExactly("0", "1", "receive", "2");
  }

  @Test
  void waitersAreServedInOrder() {
    Expr.forEach(
            List.of("a", "b", "c"),
            name ->
                Fiber.fork(rendezvous.receive().flatMap(value -> events.log(name + value.get()))))
        .then(settle())
        .then(Expr.forEach(List.of("1", "2", "3"), rendezvous::send))
        .then(settle())
        .run();
    assertThat(events.words()).containsExactly("a1", "b2", "c3");
  }

  @Test
  void aClosedChannelDrainsAndThenIsEmpty() {
    Channel<String> channel = Channel.bounded(1);
    channel.send("last").then(channel.close()).then(channel.close()).run();
    assertThat(channel.receive().run()).contains("last");
    assertThat(channel.receive().run()).isEmpty();
    assertThatThrownBy(channel.send("late")::run)
        .isInstanceOf(ControlException.class)
        .hasMessageContaining("closed");
  }

  @Test
  void closeWakesWaitingSendersAndReceivers() {
    Channel<String> other = Channel.bounded(0);
    List<Object> outcomes =
        Fiber.<Object>all(
                List.of(
                    attempt(rendezvous.send("x")),
                    other.receive(),
                    rendezvous.close().then(other.close())))
            .run();
    assertThat(outcomes.get(0)).isInstanceOf(ControlException.class);
    assertThat(outcomes.get(1)).isEqualTo(Optional.empty());
  }

  @Test
  void aSendOrReceiveThatWasCancelledHasNotHappened() {
    Expr<Optional<String>> program =
        attempt(Fiber.timeout(BRIEF, rendezvous.receive()))
            .then(attempt(Fiber.timeout(BRIEF, rendezvous.send("cancelled"))))
            .then(Fiber.fork(rendezvous.send("sent")))
            .then(rendezvous.receive());
    assertThat(VirtualTime.run(program)).contains("sent");
  }

  @Test
  void aValueThatWasHandedOverReachesTheNextStepDespiteACancellation() {
    Fiber.fork(rendezvous.receive().flatMap(value -> events.resource(value.get(), NEVER)))
        .flatMap(fiber -> settle().then(rendezvous.send("file")).then(fiber.cancel()))
        .run();
    assertThat(events.words()).containsExactly("+file", "-file");
  }

  @Test
  void runsCanShareAChannel() {
    CompletableFuture<Void> sender =
        Fiber.sleep(BRIEF).then(rendezvous.send("x")).runAsync(ForkJoinPool.commonPool());
    assertThat(rendezvous.receive().run()).contains("x");
    sender.join();
  }

  @Test
  void badArgumentsAreRefused() {
    assertThatThrownBy(() -> Channel.bounded(-1)).hasMessageContaining("-1");
    assertThatThrownBy(() -> rendezvous.send(null)).hasMessageContaining("cannot carry null");
  }
}

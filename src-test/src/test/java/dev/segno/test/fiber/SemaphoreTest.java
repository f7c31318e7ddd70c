package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.seconds;
import static dev.segno.test.fiber.Steps.timed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Semaphore;
import dev.segno.test.support.Events;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class SemaphoreTest {
  private static final String ALL_FREE = "semaphore with 2 of 2 permits free";

  private final Events events = new Events();
  private final Semaphore two = Semaphore.of(2);

  private Expr<Void> holding(String name, int time) {
    return two.withPermit(events.log(name).then(seconds(time)));
  }

  @Test
  void permitsGoOutInOrderAndOneWhoAsksAgainQueuesBehindTheOthers() {
    Expr<?> all =
        Fiber.all(
            List.of(
                holding("a", 1).then(holding("again", 1)),
                holding("b", 9),
                holding("c", 1),
                holding("d", 1)));
    assertThat(timed(all)).endsWith("in 9 s");
    assertThat(events).hasToString("a b c d again");
  }

  @Test
  void aTimeoutStartsNoMoreBodiesAndAFailureKeepsNoPermit() {
    timed(
        attempt(
            Fiber.timeout(
                Duration.ofSeconds(1), Fiber.all(Collections.nCopies(20, holding("pay", 2))))));
    assertThat(events).hasToString("pay pay");
    attempt(two.withPermit(Expr.raise(new IllegalStateException()))).run();
    assertThat(two).hasToString(ALL_FREE);
  }

  @Test
  void theWaitIsNotCancelledInsideACleanupOrAnUncancellableBlock() {
    Expr<?> waits =
        Fiber.uncancellable(holding("block", 0))
            .then(seconds(9))
            .ensuring(Fiber.fork(holding("c", 3)).then(Fiber.pause()).then(holding("cleanup", 0)));
    timed(
        Fiber.all(
            List.of(
                holding("a", 2),
                holding("b", 9),
                attempt(Fiber.timeout(Duration.ofSeconds(1), waits)))));
    assertThat(events).hasToString("a b block c cleanup");
  }

  @Test
  void threadsAndTimeoutsNeitherExceedNorLosePermits() throws Exception {
    AtomicInteger inside = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    Expr<?> counted =
        Expr.bracket(
            Expr.call(() -> most.accumulateAndGet(inside.incrementAndGet(), Math::max)),
            unused -> Fiber.pause(),
            unused -> Expr.call(inside::decrementAndGet));
    Expr<?> client =
        Expr.range(
            0,
            500,
            n -> attempt(Fiber.timeout(Duration.ofNanos(n * 500L), two.withPermit(counted))));
    Runner.POOL.run(Fiber.all(Collections.nCopies(8, client)));
    assertThat(most.get()).isBetween(1, 2);
    assertThat(two).hasToString(ALL_FREE);
  }

  @Test
  void badArgumentsAreRefusedByName() {
    assertThatThrownBy(() -> Semaphore.of(0)).hasMessageContaining("permits must be at least 1");
    assertThatThrownBy(() -> two.withPermit(null)).hasMessage("body");
  }
}

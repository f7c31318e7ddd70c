package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.BRIEF;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.settle;
import static dev.segno.test.fiber.Steps.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.fiber.Deadlock;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.fiber.VirtualTime;
import dev.segno.test.support.Events;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(60)
class DeadlockTest {
  private final Events events = new Events();
  private final Mutex left = Mutex.named("left");
  private final Mutex right = Mutex.named("right");

  /** Takes {@code first}, and runs {@code then} once both mutexes are taken. */
  private Expr<Object> crossing(Mutex first, Expr<?> then) {
    return attempt(
        first.withLock(events.log(first).then(until(() -> events.words().size() == 2)).then(then)));
  }

  @Test
  void lockingTwiceIsADeadlock() {
    assertThatThrownBy(left.withLock(left.lock())::run)
        .isInstanceOf(Deadlock.class)
        .hasMessageStartingWith("main fiber waits for mutex 'left', held by main fiber.");
    assertThat(left.state()).isEqualTo(Mutex.State.UNLOCKED);
  }

  @Test
  void joiningOneselfIsADeadlock() {
    assertThatThrownBy(Fiber.current().flatMap(Fiber::join)::run).isInstanceOf(Deadlock.class);
  }

  @ParameterizedTest
  @EnumSource
  void exactlyOneFiberOfACycleIsToldAndTheOtherGoesOn(Runner runner) throws Exception {
    for (int round = 0; round < 30; round++) {
      events.words().clear();
      List<Object> outcomes =
          runner.run(
              Fiber.all(
                  List.of(
                      crossing(left, right.withLock(Expr.of("ok"))),
                      crossing(right, left.withLock(Expr.of("ok"))))));
      assertThat(outcomes).containsOnlyOnce("ok").hasAtLeastOneElementOfType(Deadlock.class);
    }
  }

  @Test
  void aCycleOfAJoinAndAMutexIsNamedInFull() {
    assertThatThrownBy(left.withLock(Fiber.fork(left.lock()).flatMap(Fiber::join))::run)
        .isInstanceOf(Deadlock.class)
        .hasMessageStartingWith(
            "fiber 1 waits for mutex 'left', held by main fiber; main fiber waits for the end of fiber 1.");
  }

  @ParameterizedTest
  @EnumSource(names = {"CALLING_THREAD", "POOL"})
  void aCycleThroughAGroupIsReportedOnceNoOtherChildCanEndIt(Runner runner) {
    Expr<Void> child = left.withLock(Expr.unit());
    Expr<Void> slow = Fiber.sleep(BRIEF).then(events.log("slow"));
    assertThatThrownBy(
            () ->
                runner.run(
                    left.withLock(
                        Fiber.all(List.of(child, Fiber.all(List.of(slow, child)), child)))))
        .isInstanceOf(Deadlock.class)
        .hasMessageContaining("the fibers of Fiber.all");
    assertThat(events.words()).containsExactly("slow");
  }

  @Test
  void aCycleThroughANestedRunIsReported() {
    assertThatThrownBy(left.withLock(Expr.call(left.lock()::run))::run)
        .isInstanceOf(Deadlock.class)
        .hasMessageContaining("a nested run");
  }

  @Test
  void aCycleAcrossTwoRunsIsReported() throws Exception {
    CompletableFuture<Object> other =
        crossing(left, right.withLock(Expr.of("ok"))).runAsync(ForkJoinPool.commonPool());
    assertThat(List.of(crossing(right, left.withLock(Expr.of("ok"))).run(), other.get()))
        .containsOnlyOnce("ok")
        .hasAtLeastOneElementOfType(Deadlock.class);
  }

  @Test
  void aCleanupThatJoinsTheEndingProgramDoesNotChangeItsResult() {
    Expr<Void> program =
        Fiber.current()
            .flatMap(
                main ->
                    Fiber.fork(
                        Fiber.uncancellable(
                            attempt(main.join())
                                .flatMap(
                                    outcome -> events.log(outcome.getClass().getSimpleName())))))
            .then(settle());
    assertThat(program.thenReturn("result").run()).isEqualTo("result");
    assertThat(events.words()).containsExactly("Deadlock");
  }

  @Test
  void aWaitWithATimeLimitIsNoDeadlock() {
    assertThat(VirtualTime.run(left.withLock(left.tryLock(BRIEF)))).isFalse();
    assertThat(VirtualTime.run(left.withLock(attempt(Fiber.timeout(BRIEF, left.lock())))))
        .isInstanceOf(TimeoutException.class);
    assertThat(
            VirtualTime.run(
                left.withLock(
                    Fiber.<Object>race(
                        List.of(left.lock(), Fiber.sleep(BRIEF).thenReturn("late"))))))
        .isEqualTo("late");
  }

  @Test
  void aWaitThatAnotherRunCanEndIsNoDeadlock() {
    left.lockFor(null).run();
    CompletableFuture<Void> other =
        Fiber.sleep(Duration.ofMillis(30)).then(left.unlock()).runAsync(ForkJoinPool.commonPool());
    assertThat(left.withLock(Expr.of("got it")).run()).isEqualTo("got it");
    other.join();
  }

  @Test
  void aLongCycleIsFoundAndItsMessageStaysShort() {
    Expr<Object> ring =
        Fiber.current()
            .flatMap(
                main -> {
                  AtomicInteger links = new AtomicInteger();
                  return Expr.<Fiber<?>>iterate(
                      main,
                      last -> links.getAndIncrement() < 100_000,
                      last -> Fiber.fork(attempt(last.join())));
                })
            .flatMap(last -> settle().then(attempt(last.join())));
    assertThat((Throwable) ring.run())
        .isInstanceOf(Deadlock.class)
        .hasMessageContaining("and 99991 more");
  }
}

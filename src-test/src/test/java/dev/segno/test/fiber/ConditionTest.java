package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.BRIEF;
import static dev.segno.test.fiber.Steps.LONG;
import static dev.segno.test.fiber.Steps.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.fiber.Condition;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.fiber.VirtualTime;
import dev.segno.test.support.Events;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class ConditionTest {
  private final Events events = new Events();
  private final Mutex mutex = Mutex.named("m");
  private final Condition ready = Condition.named("ready");

  private Expr<Fiber<Void>> waiter(String name) {
    return Fiber.fork(mutex.withLock(ready.waitWith(mutex).then(events.log(name))));
  }

  @Test
  void signalWakesTheLongestWaiterAndBroadcastTheRest() {
    ready
        .signal()
        .then(Expr.forEach(List.of("a", "b", "c"), this::waiter))
        .then(settle())
        .then(ready.signal())
        .then(settle())
        .then(events.log("broadcast"))
        .then(ready.broadcast())
        .then(settle())
        .run();
    assertThat(events.words()).containsExactly("a", "broadcast", "b", "c");
  }

  @Test
  void aTimedWaitSaysWhetherItWasSignalledAndHoldsTheMutexEitherWay() {
    assertThat(VirtualTime.run(mutex.withLock(ready.waitWith(mutex, BRIEF)))).isFalse();
    assertThat(
            VirtualTime.run(
                mutex.withLock(
                    Fiber.fork(mutex.withLock(ready.signal())).then(ready.waitWith(mutex, LONG)))))
        .isTrue();
  }

  @Test
  void theCleanupsOfACancelledWaiterRunWithTheMutexHeld() {
    Expr<Void> state = Expr.defer(() -> events.log(mutex.state()));
    Fiber.fork(mutex.withLock(ready.waitWith(mutex).ensuring(state)))
        .flatMap(fiber -> settle().then(state).then(fiber.cancel()).then(state))
        .run();
    assertThat(events.words()).containsExactly("UNLOCKED", "OWNED", "UNLOCKED");
  }

  @Test
  void aSignalToAWaiterThatIsThenCancelledPassesToTheNext() {
    waiter("cancelled")
        .flatMap(
            first ->
                waiter("next")
                    .flatMap(
                        next ->
                            settle().then(ready.signal()).then(first.cancel()).then(next.join())))
        .run();
    assertThat(events.words()).containsExactly("next");
  }

  @Test
  void waitingWithoutTheMutexIsRefused() {
    assertThatThrownBy(ready.waitWith(mutex)::run)
        .isInstanceOf(ControlException.class)
        .hasMessageContaining("waitWith: mutex 'm' is not locked");
  }

  @Test
  void producersAndConsumersOnSeveralThreadsMissNoWakeUp() throws Exception {
    int[] stock = {0};
    Expr<Void> put = mutex.withLock(Expr.exec(() -> stock[0]++).then(ready.signal()));
    Expr<Void> take =
        mutex.withLock(
            Expr.<Void>iterate(null, woken -> stock[0] == 0, woken -> ready.waitWith(mutex))
                .then(Expr.exec(() -> stock[0]--)));
    Runner.POOL.run(
        Fiber.all(
            Stream.of(take, take, put, put).map(step -> Expr.range(0, 5_000, i -> step)).toList()));
    assertThat(stock[0]).isZero();
  }
}

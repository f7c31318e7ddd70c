package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.BRIEF;
import static dev.segno.test.fiber.Steps.LONG;
import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.segno.Continuation;
import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.PromptTag;
import dev.segno.fiber.AbandonedMutex;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.fiber.VirtualTime;
import dev.segno.generator.Generator;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class MutexTest {
  private final Events events = new Events();
  private final Mutex mutex = Mutex.named("m");

  @Test
  void fibersGetTheMutexInTheOrderInWhichTheyAsked() {
    Fiber.all(
            Stream.of("a", "b", "c")
                .map(name -> mutex.withLock(events.resource(name, settle())))
                .toList())
        .run();
    assertThat(events.words()).containsExactly("+a", "-a", "+b", "-b", "+c", "-c");
    assertThat(mutex.state()).isEqualTo(Mutex.State.UNLOCKED);
  }

  @Test
  void theFiberThatLocksIsTheOwner() {
    Expr<Boolean> owns = Fiber.current().map(self -> mutex.owner().equals(Optional.of(self)));
    assertThat(mutex.lock().then(owns).ensuring(mutex.unlock()).run()).isTrue();
    assertThat(mutex.owner()).isEmpty();
  }

  @Test
  void onlyTheOwnerMayUnlock() {
    assertThatThrownBy(mutex.withLock(Fiber.fork(mutex.unlock()).flatMap(Fiber::join))::run)
        .isInstanceOf(ControlException.class)
        .hasMessageContainingAll("mutex 'm'", "held by main fiber", "lockFor(null)");
    assertThatThrownBy(mutex.unlock()::run).hasMessageContaining("mutex 'm' is not locked");
  }

  @Test
  void aMutexWithNoOwnerOutlivesItsLockerAndAnybodyUnlocksIt() {
    mutex.lockFor(null).run();
    assertThat(mutex.state()).isEqualTo(Mutex.State.UNOWNED);
    Fiber.fork(mutex.unlock()).then(mutex.withLock(Expr.unit())).run();
    assertThat(mutex.state()).isEqualTo(Mutex.State.UNLOCKED);
  }

  @Test
  void aMutexCanBeLockedForAnotherFiber() {
    Expr<Void> state = Expr.defer(() -> events.log(mutex.state()));
    Fiber.fork(NEVER)
        .flatMap(
            other ->
                mutex
                    .lockFor(other)
                    .then(state)
                    .then(other.cancel())
                    .then(state)
                    .then(attempt(mutex.lockFor(other)))
                    .then(state))
        .run();
    assertThat(events.words()).containsExactly("OWNED", "ABANDONED", "ABANDONED");
  }

  @Test
  void tryLockGivesUpAfterItsLimit() {
    mutex.lockFor(null).run();
    assertThat(mutex.tryLock(Duration.ZERO).run()).isFalse();
    assertThat(mutex.tryLock(BRIEF).run()).isFalse();
    assertThat(Fiber.fork(mutex.unlock()).then(mutex.tryLock(LONG)).ensuring(mutex.unlock()).run())
        .isTrue();
  }

  @Test
  void aWaitThatWasCancelledDoesNotTakeTheMutex() {
    VirtualTime.run(
        mutex
            .lockFor(null)
            .then(attempt(Fiber.timeout(BRIEF, mutex.withLock(events.log("inside")))))
            .then(mutex.unlock()));
    assertThat(events.words()).isEmpty();
    assertThat(mutex.state()).isEqualTo(Mutex.State.UNLOCKED);
  }

  @Test
  void withLockUnlocksOnFailureAbortAndCancellation() {
    PromptTag<Object> tag = PromptTag.named("out");
    for (Expr<?> body :
        List.of(
            Expr.raise(new IOException()), tag.abort(1), Fiber.current().flatMap(Fiber::cancel))) {
      catchThrowable(tag.prompt(mutex.withLock(events.log("inside").then(body)))::run);
      assertThat(mutex.state()).isEqualTo(Mutex.State.UNLOCKED);
    }
    assertThat(events.words()).hasSize(3);
  }

  @Test
  void aFiberThatIsCancelledJustAsItGetsTheMutexUnlocksIt() {
    mutex
        .lock()
        .then(Fiber.fork(mutex.withLock(NEVER)))
        .flatMap(fiber -> settle().then(mutex.unlock()).then(fiber.cancel()))
        .run();
    assertThat(mutex.state()).isEqualTo(Mutex.State.UNLOCKED);
  }

  @Test
  void theNextLockerOfAnAbandonedMutexIsToldAndHoldsIt() {
    Object told =
        VirtualTime.run(
            Fiber.fork(mutex.lock().then(Fiber.sleep(BRIEF)))
                .then(Fiber.pause())
                .then(attempt(mutex.lock()))
                .ensuring(mutex.unlock()));
    assertThat((Throwable) told).isInstanceOf(AbandonedMutex.class).hasMessageContaining("'m'");
    assertThat(mutex.state()).isEqualTo(Mutex.State.UNLOCKED);
  }

  @Test
  void withLockOnAnAbandonedMutexRaisesOnceAndUnlocks() {
    mutex.lock().run();
    assertThatThrownBy(mutex.withLock(events.log("first"))::run).isInstanceOf(AbandonedMutex.class);
    mutex.withLock(events.log("second")).run();
    assertThat(events.words()).containsExactly("second");
  }

  @Test
  void aSuspendedContinuationKeepsTheMutexAndTakesItToAnotherFiber() {
    PromptTag<Object> tag = PromptTag.named("pause");
    List<Continuation<Object, Object>> saved = new ArrayList<>();
    Expr<Object> suspended =
        tag.prompt(
            mutex.withLock(
                tag.<Object>shift(k -> Expr.of(saved.add(k))).map(value -> mutex.state())));
    suspended.run();
    assertThat(mutex.tryLock(Duration.ZERO).run()).isFalse();
    assertThat(Fiber.fork(saved.get(0).resume(1)).flatMap(Fiber::join).run())
        .isEqualTo(Mutex.State.OWNED);
    suspended.run();
    saved.get(1).discard().run();
    assertThat(mutex.state()).isEqualTo(Mutex.State.UNLOCKED);
  }

  @Test
  void aGeneratorHoldsTheMutexUntilItIsClosed() {
    Generator<Integer> locked = Generator.of(out -> mutex.withLock(out.yieldAll(List.of(1, 2))));
    try (Generator.Cursor<Integer> cursor = locked.iterator()) {
      cursor.next();
      assertThat(mutex.state()).isEqualTo(Mutex.State.OWNED);
    }
    locked.each(item -> events.log(mutex.state())).run();
    assertThat(events.words()).containsExactly("OWNED", "OWNED");
    assertThat(mutex.state()).isEqualTo(Mutex.State.UNLOCKED);
  }
}

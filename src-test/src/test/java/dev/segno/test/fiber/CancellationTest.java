package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.BRIEF;
import static dev.segno.test.fiber.Steps.LONG;
import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.SPIN;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.effect.State;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.VirtualTime;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class CancellationTest {
  private final Events events = new Events();

  /** Forks {@code body}, cancels it once it has got going, and gives what a join raises. */
  private Object cancelled(Expr<?> body) {
    return VirtualTime.run(
        Fiber.fork(body)
            .flatMap(
                fiber ->
                    settle()
                        .then(fiber.cancel())
                        .then(events.log("cancelled"))
                        .then(attempt(fiber.join()))));
  }

  @Test
  void cancelEndsWhenEveryKindOfCleanupHasRun() {
    Expr<Void> body =
        Control.dynamicWind(Expr.unit(), events.resource("r", NEVER), events.log("after"))
            .ensuring(Fiber.sleep(BRIEF).then(events.log("ensured")));
    assertThat(cancelled(body)).isInstanceOf(CancellationException.class);
    assertThat(events.words()).containsExactly("+r", "-r", "after", "ensured", "cancelled");
  }

  private static Expr<Void> retrying(Expr<Void> body) {
    return body.catching(Throwable.class, failure -> retrying(body));
  }

  @Test
  void aRetryLoopThatCatchesEverythingStillStops() {
    for (Expr<Void> body : List.of(NEVER, SPIN, Expr.<Void>raise(new IOException()))) {
      assertThat(cancelled(retrying(body))).isInstanceOf(CancellationException.class);
    }
  }

  @Test
  void aCleanupThatIsRunningIsNotInterrupted() {
    Expr<Void> slow = Fiber.sleep(Duration.ofSeconds(30)).then(events.log("cleaned"));
    cancelled(Expr.unit().ensuring(slow).then(events.log("went on")));
    assertThat(events.words()).containsExactly("cleaned", "cancelled");
  }

  @Test
  void whatWasBeingAcquiredIsReleased() {
    Expr<Void> acquire = Fiber.sleep(Duration.ofSeconds(30)).then(events.log("acquired"));
    cancelled(Expr.bracket(acquire, resource -> NEVER, resource -> events.log("released")));
    assertThat(events.words()).containsExactly("acquired", "released", "cancelled");
  }

  @Test
  void uncancellableHoldsCancellationBackUntilItsEnd() {
    Expr<Void> held = Fiber.sleep(Duration.ofSeconds(30)).then(events.log("held"));
    cancelled(Fiber.uncancellable(held).flatMap(done -> events.log("went on")));
    assertThat(events.words()).containsExactly("held", "cancelled");
  }

  @Test
  void aPausedFiberTakesNoStepAfterItsCancellation() {
    AtomicInteger steps = new AtomicInteger();
    Expr<Void> counting =
        Expr.range(0, 100, i -> Fiber.pause().map(turn -> steps.incrementAndGet()));
    int late =
        Fiber.fork(counting)
            .flatMap(
                fiber ->
                    settle()
                        .map(turn -> steps.get())
                        .flatMap(before -> fiber.cancel().map(done -> steps.get() - before)))
            .run();
    assertThat(late).isZero();
  }

  @Test
  void aFiberThatHasEndedKeepsItsValue() {
    assertThat(cancelled(Expr.of("value"))).isEqualTo("value");
  }

  @Test
  void aFiberThatCancelsItselfDoesNotGoOn() {
    Expr<Void> program = Fiber.current().flatMap(Fiber::cancel).then(events.log("went on"));
    assertThatThrownBy(events.resource("r", program)::run)
        .isInstanceOf(CancellationException.class);
    assertThat(events.words()).containsExactly("+r", "-r");
  }

  @Test
  void theFailureOfACleanupIsKeptOnTheCancellation() {
    IOException failure = new IOException("cleanup");
    assertThat((Throwable) cancelled(NEVER.ensuring(Expr.raise(failure))))
        .isInstanceOf(CancellationException.class)
        .hasSuppressedException(failure);
  }

  @Test
  void cancellingAParentEndsItsGroupFirst() {
    cancelled(events.resource("parent", Fiber.all(List.of(events.resource("child", NEVER)))));
    assertThat(events.words())
        .containsExactly("+parent", "+child", "-child", "-parent", "cancelled");
  }

  @Test
  void theStageBeingWaitedOnIsCancelled() {
    CompletableFuture<Void> stage = new CompletableFuture<>();
    cancelled(Expr.fromStage(() -> stage));
    assertThat(stage).isCancelled();
  }

  @Test
  void aStageThatRefusesToCancelIsLeftBehind() {
    CompletableFuture<Void> stubborn =
        new CompletableFuture<>() {
          @Override
          public boolean cancel(boolean interrupt) {
            return false;
          }
        };
    cancelled(Expr.fromStage(() -> stubborn).then(events.log("went on")));
    assertThat(stubborn.complete(null)).isTrue();
    assertThat(events.words()).containsExactly("cancelled");
  }

  @Test
  void aTimeoutRunsInTheCallingFiberAndIsRaisedAfterTheCleanups() {
    State<Integer> state = State.named("state");
    Expr<Void> body = events.resource("r", state.write(1).then(retrying(Fiber.sleep(LONG))));
    Expr<Void> timed =
        Fiber.timeout(Duration.ofMillis(100), body)
            .catching(TimeoutException.class, late -> events.log("late"));
    assertThat(VirtualTime.run(state.with(0, timed.then(Fiber.sleep(BRIEF)).then(state.read()))))
        .isEqualTo(1);
    assertThat(events.words()).containsExactly("+r", "-r", "late");
  }

  @Test
  void anInnerCatchCannotStopAnOuterTimeout() {
    Expr<Object> inner = attempt(Fiber.timeout(LONG, NEVER)).then(NEVER);
    assertThatThrownBy(Fiber.timeout(BRIEF, inner)::runChecked)
        .isInstanceOf(TimeoutException.class)
        .hasMessageContaining(BRIEF.toMillis() + " ms");
  }

  @Test
  void aTimeoutThatWasLeftHasNoLaterEffect() {
    Expr<String> left =
        attempt(Fiber.timeout(BRIEF, Expr.unit()))
            .then(Fiber.sleep(Duration.ofMillis(20)))
            .thenReturn("done");
    assertThat(VirtualTime.run(left)).isEqualTo("done");
  }

  @Test
  void aCleanupCanHaveATimeoutOfItsOwn() {
    cancelled(
        NEVER.ensuring(
            attempt(Fiber.timeout(BRIEF, Fiber.sleep(LONG)))
                .flatMap(late -> events.log(late.getClass().getSimpleName()))));
    assertThat(events.words()).containsExactly("TimeoutException", "cancelled");
  }

  @Test
  void extremeDurationsAreAccepted() {
    Duration forever = Duration.ofSeconds(Long.MAX_VALUE);
    assertThat(
            Fiber.timeout(
                    forever, Fiber.sleep(forever.negated()).then(Fiber.sleep(BRIEF)).thenReturn(1))
                .run())
        .isEqualTo(1);
    assertThatThrownBy(Fiber.timeout(Duration.ofSeconds(-1), Fiber.sleep(forever))::runChecked)
        .isInstanceOf(TimeoutException.class);
  }

  @Test
  void noFiberGetsToBlockAfterAnInterrupt() {
    Expr<Void> interrupting =
        Expr.exec(Thread.currentThread()::interrupt).then(Expr.range(0, 1_000, i -> Expr.unit()));
    Expr<Void> program =
        Fiber.fork(interrupting.then(events.log("first")))
            .then(Fiber.fork(events.log("second")))
            .then(NEVER);
    assertThatThrownBy(program::run).isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(events.words()).isEmpty();
  }

  @Test
  void anInterruptCancelsTheProgramAndStaysSet() throws InterruptedException {
    Expr<Void> blocked = Expr.exec(() -> Thread.sleep(LONG.toMillis()));
    for (Expr<Void> body :
        List.of(
            NEVER,
            SPIN,
            blocked,
            Fiber.fork(blocked).flatMap(Fiber::join),
            Expr.call(NEVER::run))) {
      Events seen = new Events();
      CountDownLatch started = new CountDownLatch(1);
      Expr<Void> cleanup = Expr.exec(() -> Thread.sleep(1)).then(seen.log("cleaned"));
      Expr<Void> program = retrying(Expr.exec(started::countDown).then(body)).ensuring(cleanup);
      Thread thread =
          new Thread(
              () -> {
                seen.words()
                    .add(
                        "cancelled "
                            + (catchThrowable(program::run) instanceof CancellationException));
                seen.words().add("flag " + Thread.interrupted());
              });
      thread.start();
      started.await();
      thread.interrupt();
      thread.join();
      assertThat(seen.words()).containsExactly("cleaned", "cancelled true", "flag true");
    }
  }
}

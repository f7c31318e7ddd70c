package dev.segno.test.cancellation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.segno.ContinuationOverflow;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Jump;
import dev.segno.PromptTag;
import dev.segno.effect.Handler;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.fiber.VirtualTime;
import dev.segno.generator.Generator;
import dev.segno.test.support.Events;
import dev.segno.test.support.Parking;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The clauses of the rule one by one, and the cases that generated programs do not reach. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RuleTest {
  private static final Expr<Void> NEVER = Fiber.sleep(Duration.ofHours(1));
  private static final Expr<Void> INTERRUPT = Expr.exec(() -> Thread.currentThread().interrupt());

  private final Events events = new Events();

  @AfterEach
  void clearTheFlag() {
    Thread.interrupted();
  }

  /** Runs {@code body} with a timeout that is due from its start. */
  private static Object whileDue(Expr<?> body) {
    return Fiber.<Object>timeout(Duration.ZERO, body)
        .catching(TimeoutException.class, late -> Expr.of("timed out"))
        .run();
  }

  @Test
  void aValueOnItsWayOutIsReturned() {
    assertThat(whileDue(Expr.of(1).map(n -> n + 1).flatMap(Expr::of))).isEqualTo(2);
  }

  @Test
  void aFailureOnItsWayOutIsRaised() {
    IOException failure = new IOException();
    assertThatThrownBy(() -> whileDue(Expr.raise(failure))).cause().isSameAs(failure);
  }

  @Test
  void aFiberForkedLateIntoAScopeStartsNoStep() {
    Executor childFirst =
        turn -> CompletableFuture.runAsync(turn, r -> new Thread(r).start()).join();
    Expr<?> scope = Fiber.scope(inside -> inside.fork(events.log(1)).flatMap(Fiber::join));
    assertThatThrownBy(Fiber.timeout(Duration.ZERO, scope).runAsync(childFirst)::join)
        .hasCauseInstanceOf(TimeoutException.class);
    assertThat(events).hasToString("");
  }

  @Test
  void onlyOneBlockBegins() {
    Expr<Void> blocks = Fiber.uncancellable(events.log(1)).then(Fiber.uncancellable(events.log(2)));
    assertThat(whileDue(blocks)).isEqualTo("timed out");
    assertThat(events).hasToString("1");
  }

  @Test
  void aDroppedValueLetsNoBracketFollow() {
    whileDue(Fiber.uncancellable(Expr.of("dropped")).then(events.resource("r", NEVER)));
    assertThat(events).hasToString("");
  }

  @Test
  void aHelperMayBeCalledTwiceOnTheWayToAGuard() {
    Expr<String> received = checked(checked(Expr.of("file")));
    whileDue(
        received.flatMap(
            file -> checked(Expr.of(file)).flatMap(same -> NEVER.ensuring(events.log(same)))));
    assertThat(events).hasToString("file");
  }

  private static <T> Expr<T> checked(Expr<T> source) {
    return source.flatMap(value -> Expr.defer(() -> Expr.of(value).map(same -> same)));
  }

  private static Expr<Void> again(UnaryOperator<Expr<Void>> around) {
    return Expr.defer(() -> around.apply(again(around)));
  }

  private static Expr<Void> retrying(Expr<Void> body) {
    return body.catching(IOException.class, failure -> retrying(body));
  }

  private static Expr<Void> returning() {
    return Handler.<Void, Void>returningWith(value -> returning()).handle(Expr.unit());
  }

  private static Expr<Void> shifting(PromptTag<Void> tag) {
    return tag.shift(rest -> shifting(tag));
  }

  private static Expr<Void> wovenSpin() {
    while (true) {
      Expr.unit().await();
    }
  }

  private static Expr<Void> wovenSpinInCleanups() {
    while (true) {
      try {
        Thread.onSpinWait();
      } finally {
        Expr.unit().await();
      }
    }
  }

  private static Expr<Void> wovenRecursion() {
    Expr.unit().await();
    return wovenRecursion();
  }

  static Stream<Expr<?>> endlessWithoutAStep() {
    PromptTag<Void> tag = PromptTag.named("loop");
    Expr<Void> failing = Expr.raise(new IOException());
    return Stream.of(
        again(next -> next),
        again(next -> next.map(none -> none)),
        again(next -> Expr.unit().ensuring(Expr.unit()).then(next)),
        retrying(failing),
        retrying(failing.ensuring(Expr.unit())),
        returning(),
        tag.prompt(shifting(tag)),
        Control.<Expr<Void>>callCC(here -> Expr.of(selfJump(here))).flatMap(jump -> jump),
        wovenSpin(),
        wovenSpinInCleanups(),
        wovenRecursion());
  }

  private static Expr<Void> selfJump(Jump<Expr<Void>> here) {
    return here.jumpWith(Expr.unit().map(none -> selfJump(here)));
  }

  @ParameterizedTest
  @MethodSource("endlessWithoutAStep")
  void aProgramWithoutStepsIsStoppedAtItsRecursion(Expr<?> endless) {
    assertThat(whileDue(endless)).isEqualTo("timed out");
  }

  @Test
  void aLoopTakesNoItemForATurnThatDoesNotStart() {
    Queue<Integer> jobs = new ArrayDeque<>(List.of(1, 2));
    Iterator<Integer> draining =
        new Iterator<>() {
          @Override
          public boolean hasNext() {
            return !jobs.isEmpty();
          }

          @Override
          public Integer next() {
            return jobs.remove();
          }
        };
    whileDue(Expr.<Integer>forEach(() -> draining, events::log));
    assertThat(jobs).containsExactly(1, 2);
  }

  @Test
  void theStartOfAForkCountsAsAReturn() {
    Expr<Void> body = Fiber.uncancellable(events.log("block")).then(events.log("step"));
    Fiber.fork(body.ensuring(events.log("cleanup"))).flatMap(Fiber::cancel).run();
    assertThat(events).hasToString("block cleanup");
  }

  @Test
  void aChildOfARaceThatHasNotStartedNeverStarts() {
    Fiber.race(List.of(Expr.unit(), NEVER.ensuring(events.log("started")))).run();
    assertThat(events).hasToString("");
  }

  @Test
  void cancellableLiftsOneBlockButNoCleanup() {
    Expr<Void> lifted = Fiber.cancellable(events.log("ran"));
    whileDue(Fiber.uncancellable(lifted));
    assertThat(events).hasToString("");
    whileDue(Fiber.uncancellable(Fiber.uncancellable(lifted)));
    whileDue(NEVER.ensuring(lifted));
    assertThat(events).hasToString("ran ran");
  }

  /** As the JDK's HTTP client may, this stage completes by itself while it is being cancelled. */
  private static Expr<String> stageThatStopsBy(Consumer<CompletableFuture<String>> stopping) {
    return Expr.fromStage(
        () ->
            new CompletableFuture<String>() {
              @Override
              public boolean cancel(boolean mayInterrupt) {
                stopping.accept(this);
                return super.cancel(mayInterrupt);
              }
            });
  }

  @Test
  void aFailureThatAnswersTheCancellationOfAStageDoesNotReplaceTheTimeout() {
    IOException closed = new IOException("closed locally");
    Expr<String> request = stageThatStopsBy(stage -> stage.completeExceptionally(closed));
    Expr<Object> program =
        Fiber.<Object>timeout(
                Duration.ofMillis(10),
                request.catching(IOException.class, failure -> Expr.of("caught inside")))
            .catching(TimeoutException.class, Expr::of);
    assertThat(VirtualTime.run(program))
        .isInstanceOfSatisfying(
            TimeoutException.class, late -> assertThat(late.getSuppressed()).contains(closed));
  }

  @Test
  void aValueThatAnswersTheCancellationOfAStageIsDelivered() {
    Expr<String> request = stageThatStopsBy(stage -> stage.complete("open"));
    assertThat(VirtualTime.run(Fiber.timeout(Duration.ofMillis(10), request))).isEqualTo("open");
  }

  @Test
  void aStageThatHasCompletedIsDeliveredThoughItsWaitWasCancelled() {
    CompletableFuture<String> stage = new CompletableFuture<>();
    Expr<String> program =
        Fiber.fork(Expr.fromStage(() -> stage))
            .flatMap(
                fiber ->
                    Fiber.pause()
                        .then(Expr.exec(() -> fiber.cancel().runAsync(Runnable::run)))
                        .then(Expr.exec(() -> stage.complete("late")))
                        .then(fiber.join()));
    assertThat(program.run()).isEqualTo("late");
  }

  @Test
  void aCopyProtectsASharedFuture() {
    CompletableFuture<String> shared = new CompletableFuture<>();
    Fiber.race(List.of(Expr.fromStage(shared::copy), Fiber.pause())).run();
    assertThat(shared).isNotDone();
  }

  @Test
  void aMutexInAGeneratorFollowsItsSuspendedConsumer() {
    Mutex mutex = Mutex.named("table");
    Parking<Void> parking = new Parking<>();
    Expr<Void> consumer = parking.here().then(Expr.exec(() -> events.add(mutex.state())));
    parking.run(Generator.of(out -> mutex.withLock(out.yield(1))).each(row -> consumer));
    events.add(mutex.state());
    parking.latest().resume(null).run();
    events.add(mutex.state());
    assertThat(events).hasToString("UNOWNED OWNED UNLOCKED");
  }

  @Test
  void aTimeoutInAGeneratorLandsWhenItsConsumerHasReturned() {
    Generator<Integer> rows =
        Generator.of(
            out ->
                Fiber.timeout(Duration.ZERO, Fiber.uncancellable(out.yield(1)).then(out.yield(2))));
    assertThatThrownBy(rows.each(row -> Fiber.pause().then(events.log(row)))::runChecked)
        .isInstanceOf(TimeoutException.class);
    assertThat(events).hasToString("1");
  }

  @Test
  void aSetFlagStopsNeitherACursorNorAnUncancellableBody() {
    Thread.currentThread().interrupt();
    assertThat(Generator.of(out -> out.yieldAll(List.of(1, 2))).toList()).containsExactly(1, 2);
    assertThat(Fiber.uncancellable(Expr.call(() -> "flushed")).run()).isEqualTo("flushed");
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void noFiberBlocksAfterAnInterrupt() {
    Expr<String> take = Expr.call(new LinkedBlockingQueue<String>()::take);
    Expr<String> interrupted = Expr.call(() -> INTERRUPT.run()).then(take);
    Expr<?> slowCleanup = Fiber.pause().then(Fiber.pause());
    for (Expr<?> program :
        List.of(
            Fiber.all(List.of(Fiber.all(List.of(interrupted, take)))),
            Fiber.all(List.of(Fiber.fork(take).then(interrupted))).ensuring(slowCleanup))) {
      assertThatThrownBy(program::run).isInstanceOf(CancellationException.class);
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void anInterruptCutsNoRunOrGroupInsideACleanup() {
    Expr<Void> work = INTERRUPT.then(Expr.exec(() -> Thread.sleep(1))).then(events.log("done"));
    Expr.unit().ensuring(Expr.call(work::run).then(Fiber.all(List.of(work)))).run();
    assertThat(events).hasToString("done done");
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void anotherThreadsInterruptedExceptionIsAnOrdinaryFailure() {
    CompletableFuture<String> failed = CompletableFuture.failedFuture(new InterruptedException());
    Supplier<Throwable> unwrapped =
        () -> catchThrowableOfType(ExecutionException.class, failed::get).getCause();
    for (Expr<String> remote :
        List.<Expr<String>>of(
            Expr.call(
                () -> {
                  throw (Exception) unwrapped.get();
                }),
            Expr.<String>defer(() -> Expr.raise(new InterruptedException()))
                .catching(
                    Exception.class,
                    logged -> {
                      throw logged;
                    }))) {
      assertThat(remote.catching(InterruptedException.class, e -> Expr.of("fallback")).run())
          .isEqualTo("fallback");
      assertThat(Thread.interrupted()).isFalse();
    }
  }

  @Test
  void anOverflowDoesNotComeBetweenAMessageAndItsGuard() {
    Channel<String> files = Channel.bounded(1);
    Expr<Void> deep = again(next -> next.map(none -> none));
    Expr<Void> program =
        files
            .send("file")
            .then(files.receive())
            .flatMap(file -> nested(50, deep.ensuring(events.log(file.get()))));
    assertThatThrownBy(Control.maxDepth().with(20L, program)::run)
        .isInstanceOf(ContinuationOverflow.class);
    assertThat(events).hasToString("file");
  }

  private static Expr<Void> nested(int frames, Expr<Void> inner) {
    return frames == 0 ? inner : nested(frames - 1, inner.map(none -> none));
  }
}

package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.BRIEF;
import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.SPIN;
import static dev.segno.test.fiber.Steps.after;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.failureOf;
import static dev.segno.test.fiber.Steps.until;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.Parameter;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.test.support.Events;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(60)
class ExecutorTest {
  private static final Parameter<String> P = Parameter.of("p", "none");

  private final Events events = new Events();

  @ParameterizedTest
  @EnumSource
  void bindingsAndHandlersSurviveEveryKindOfWait(Runner runner) throws Exception {
    Effect<Void, String> ask = Effect.named("ask");
    Expr<String> waits =
        Fiber.sleep(BRIEF)
            .then(Expr.fromStage(() -> CompletableFuture.supplyAsync(() -> 1)))
            .then(Fiber.pause())
            .then(ask.perform())
            .map(answer -> answer + P.get());
    Handler<List<String>, List<String>> handler =
        Handler.<List<String>>identity().answer(ask, unit -> Expr.of("in "));
    Expr<List<String>> program = handler.handle(Fiber.all(List.of(waits, P.with("own", waits))));
    assertThat(P.callWith("outer", () -> runner.run(program)))
        .containsExactly("in outer", "in own");
  }

  @ParameterizedTest
  @EnumSource
  void aBusyFiberStarvesNobodyAndCanBeCancelled(Runner runner) throws Exception {
    Expr<Void> program =
        Expr.traverse(Collections.nCopies(6, SPIN), Fiber::fork)
            .flatMap(busy -> Fiber.sleep(BRIEF).then(Expr.forEach(busy, Fiber::cancel)));
    assertThat(runner.run(program.then(attempt(Fiber.timeout(BRIEF, SPIN)))))
        .isInstanceOf(TimeoutException.class);
  }

  @ParameterizedTest
  @EnumSource
  void theFibersThatAreLeftEndBeforeTheProgram(Runner runner) throws Exception {
    Expr<Void> left =
        events.log("started").then(NEVER).ensuring(Fiber.sleep(BRIEF).then(events.log("cleaned")));
    runner.run(Fiber.fork(left).then(after(events, "started")));
    assertThat(events.words()).containsExactly("started", "cleaned");
  }

  @ParameterizedTest
  @EnumSource
  void theLosersOfARaceEndBeforeItGoesOn(Runner runner) throws Exception {
    Expr<Object> race =
        Fiber.race(
            List.of(events.resource("loser", NEVER), after(events, "+loser").thenReturn("won")));
    runner.run(race.flatMap(events::log));
    assertThat(events.words()).containsExactly("+loser", "-loser", "won");
  }

  @ParameterizedTest
  @EnumSource
  void aLongExchangeKeepsTheStackFlat(Runner runner) throws Exception {
    Channel<Integer> channel = Channel.bounded(0);
    Expr<List<Integer>> received =
        Expr.traverse(
            Collections.nCopies(20_000, channel), from -> from.receive().map(Optional::get));
    assertThat(runner.run(Fiber.fork(Expr.range(0, 20_000, channel::send)).then(received)))
        .isEqualTo(IntStream.range(0, 20_000).boxed().toList());
  }

  @ParameterizedTest
  @EnumSource
  void aMutexKeepsFibersApart(Runner runner) throws Exception {
    Mutex mutex = Mutex.named("count");
    int[] count = {0};
    Expr<Integer> increment =
        Expr.call(() -> count[0]).flatMap(seen -> Fiber.pause().map(turn -> count[0] = seen + 1));
    runner.run(
        Fiber.all(Collections.nCopies(8, Expr.range(0, 100, i -> mutex.withLock(increment)))));
    assertThat(count[0]).isEqualTo(800);
  }

  @ParameterizedTest
  @EnumSource
  void aLazyGivesAllFibersOneResult(Runner runner) throws Exception {
    Lazy<Object> lazy = Lazy.of(Fiber.sleep(BRIEF).map(woken -> new Object()));
    assertThat(Set.copyOf(runner.run(Fiber.all(Collections.nCopies(20, lazy.force())))))
        .containsExactly(lazy.force().run());
  }

  @Test
  void aRefusalAtAnyPointFailsTheFutureAfterTheCleanups() throws Exception {
    RejectedExecutionException refusal = new RejectedExecutionException("full");
    ExecutorService pool = Executors.newFixedThreadPool(2);
    for (int accepted = 0; accepted < 25; accepted++) {
      AtomicInteger quota = new AtomicInteger(accepted);
      AtomicInteger open = new AtomicInteger();
      Expr<Void> worker =
          Expr.bracket(
              Expr.call(open::incrementAndGet),
              resource -> Fiber.sleep(Duration.ofMillis(1)).then(until(() -> false)),
              resource -> Fiber.sleep(Duration.ofMillis(1)).map(woken -> open.decrementAndGet()));
      Executor refusing =
          work -> {
            if (quota.getAndDecrement() <= 0) {
              throw refusal;
            }
            pool.execute(work);
          };
      Expr<?> program = Fiber.fork(worker).then(Fiber.all(List.of(worker, worker)));
      assertThat(failureOf(program.runAsync(refusing))).isSameAs(refusal);
      assertThat(open).hasValue(0);
    }
    pool.shutdown();
  }

  @Test
  void aPoolThatIsShutDownDuringAWaitFailsTheFuture() throws Exception {
    ExecutorService pool = Executors.newSingleThreadExecutor();
    CompletableFuture<Void> stage = new CompletableFuture<>();
    CompletableFuture<Void> program =
        events.resource("r", Expr.fromStage(() -> stage).then(NEVER)).runAsync(pool);
    pool.shutdown();
    assertThat(pool.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    stage.complete(null);
    assertThat(failureOf(program)).isInstanceOf(RejectedExecutionException.class);
    assertThat(events.words()).containsExactly("+r", "-r");
  }

  @Test
  void aPoolThatRunsOverflowInTheCallerWorks() throws Exception {
    ExecutorService pool =
        new ThreadPoolExecutor(
            1,
            1,
            1,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            new ThreadPoolExecutor.CallerRunsPolicy());
    Expr<Integer> worker =
        Expr.range(0, 1_000, i -> Fiber.pause()).then(Fiber.sleep(BRIEF)).thenReturn(1);
    assertThat(Fiber.all(Collections.nCopies(20, worker)).runAsync(pool).get())
        .hasSize(20)
        .containsOnly(1);
    pool.shutdown();
  }

  @Test
  void cancellingTheFutureCancelsTheProgram() {
    CompletableFuture<Void> program =
        events.resource("r", SPIN).runAsync(ForkJoinPool.commonPool());
    after(events, "+r").run();
    program.cancel(false);
    after(events, "-r").run();
    assertThat(events.words()).containsExactly("+r", "-r");
  }

  @Test
  void aBlockedProgramOnADirectExecutorDoesNotStopOtherTimers() {
    CountDownLatch release = new CountDownLatch(1);
    CompletableFuture<Void> blocked =
        Fiber.sleep(Duration.ofMillis(300))
            .then(events.log("woken"))
            .then(Expr.exec(release::await))
            .runAsync(Runnable::run);
    after(events, "woken").then(Fiber.sleep(BRIEF)).run();
    assertThat(blocked).isNotDone();
    release.countDown();
    blocked.join();
  }
}

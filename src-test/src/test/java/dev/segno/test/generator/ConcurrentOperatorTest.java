package dev.segno.test.generator;

import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.failsAfter;
import static dev.segno.test.fiber.Steps.seconds;
import static dev.segno.test.fiber.Steps.timed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.FiberDump;
import dev.segno.generator.Generator;
import dev.segno.test.fiber.CapturedLog;
import dev.segno.test.support.Events;
import dev.segno.test.support.Recipes;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What merge and mapConcurrent promise beyond the contract of all operators. */
class ConcurrentOperatorTest {
  private final Events events = new Events();

  /** Yields its name after each of the waits, while it holds a resource of that name. */
  private Generator<String> ticking(String name, Integer... waits) {
    return Generator.of(
        out ->
            events.resource(
                name, Expr.forEach(List.of(waits), wait -> seconds(wait).then(out.yield(name)))));
  }

  private Generator<Integer> counting(String name) {
    return Generator.of(out -> Expr.range(1, 1_000, n -> events.log(name + n).then(out.yield(n))));
  }

  private static Expr<Integer> slowly(int wait) {
    return seconds(wait).thenReturn(wait);
  }

  @Test
  void mergeYieldsAsElementsComeAndEndsWithItsLastSource() {
    Generator<String> merged = Generator.merge(List.of(ticking("a", 2, 2), ticking("b", 1, 2, 3)));
    assertThat(timed(merged.collect())).isEqualTo("[b, a, b, a, b] in 6 s");
    assertThat(Generator.merge(List.of()).toList()).isEmpty();
  }

  @Test
  void noMergedSourceRunsMoreThanOneElementAheadOfASlowReader() {
    Generator<Integer> merged = Generator.merge(List.of(counting("a"), counting("b")));
    assertThat(timed(merged.limit(3).each(n -> seconds(1)))).isEqualTo("null in 3 s");
    assertThat(events).hasToString("a1 b1 a2 b2");
  }

  @Test
  void aFailingSourceCancelsTheOthersAlsoWhileTheReaderIsBusy() {
    Generator<String> failing = Generator.of(out -> failsAfter(2, "broken"));
    Generator<String> merged = Generator.merge(List.of(ticking("a", 1, 60), failing));
    assertThat(timed(attempt(merged.collect()))).endsWith("broken in 2 s");
    assertThat(timed(attempt(merged.each(a -> seconds(4))))).endsWith("broken in 5 s");
    assertThat(events).hasToString("+a -a +a -a");
  }

  @Test
  void aFiberThatIsCancelledByItselfDoesNotLeaveTheReaderWaiting() {
    Expr<Void> quit = Fiber.current().flatMap(Fiber::cancel).then(Fiber.pause());
    assertThatThrownBy(Generator.merge(List.of(Generator.of(out -> quit)))::toList)
        .isInstanceOf(CancellationException.class);
    assertThatThrownBy(Recipes.oneTo(3).mapConcurrent(2, n -> quit)::toList)
        .isInstanceOf(CancellationException.class);
  }

  @Test
  void mapConcurrentKeepsTheOrderAndFillsItsWindow() {
    Generator<Integer> waits = Generator.from(List.of(3, 1, 2, 1, 1));
    assertThat(timed(waits.mapConcurrent(3, ConcurrentOperatorTest::slowly).collect()))
        .isEqualTo("[3, 1, 2, 1, 1] in 4 s");
    assertThat(timed(waits.mapConcurrent(1, ConcurrentOperatorTest::slowly).collect()))
        .isEqualTo("[3, 1, 2, 1, 1] in 8 s");
    assertThat(timed(waits.mapConcurrent(Integer.MAX_VALUE, n -> slowly(n)).collect()))
        .isEqualTo("[3, 1, 2, 1, 1] in 3 s");
  }

  @Test
  void aSourceThatWaitsDoesNotHoldUpAResult() {
    Generator<Integer> first = ticking("a", 1, 60).mapConcurrent(5, a -> slowly(2)).limit(1);
    assertThat(timed(first.collect())).isEqualTo("[2] in 3 s");
    assertThat(events).hasToString("+a -a");
  }

  @Test
  void mapConcurrentHasNoMoreFibersOrElementsThanItsLimit() {
    CompletableFuture<?> program =
        counting("n")
            .mapConcurrent(3, n -> Expr.fromStage(CompletableFuture::new))
            .collect()
            .runAsync(Runnable::run);
    assertThat(FiberDump.of(program).fibers()).as("the main fiber and three more").hasSize(4);
    assertThat(events).hasToString("n1 n2 n3");
    program.cancel(true);
  }

  @Test
  void aFailureIsRaisedInItsPlaceAndCancelsWhatFollows() {
    List<Expr<Integer>> work =
        List.of(
            slowly(3), failsAfter(1, "second"), events.resource("third", slowly(60)), slowly(1));
    Generator<Integer> results =
        Generator.from(work).zip(counting("n"), (job, n) -> job).mapConcurrent(3, job -> job);
    assertThat(timed(attempt(results.each(events::log)))).endsWith("second in 3 s");
    assertThat(events.words()).containsExactlyInAnyOrder("n1", "n2", "n3", "+third", "3", "-third");
  }

  @Test
  void aFailureThatNobodyAskedForIsLogged() {
    Generator<Expr<Integer>> work = Generator.from(List.of(slowly(2), failsAfter(1, "unread")));
    try (CapturedLog log = new CapturedLog("dev.segno")) {
      assertThat(timed(work.mapConcurrent(2, job -> job).limit(1).collect()))
          .isEqualTo("[2] in 2 s");
      assertThat(log.failures()).contains("unread");
    }
  }

  @Test
  void theyNestAndLoseNothingOnSeveralThreads() throws Exception {
    Generator<Integer> both =
        Generator.merge(List.of(Recipes.oneTo(1_000), Recipes.oneTo(1_000).map(n -> -n)));
    Generator<Integer> mapped =
        both.mapConcurrent(8, n -> Fiber.pause().thenReturn(n)).mapConcurrent(3, Expr::of);
    ExecutorService pool = Executors.newFixedThreadPool(4);
    try {
      List<Integer> all = mapped.collect().runAsync(pool).get(1, TimeUnit.MINUTES);
      List<Integer> expected = IntStream.rangeClosed(1, 1_000).boxed().toList();
      assertThat(all.stream().filter(n -> n > 0).toList()).isEqualTo(expected);
      assertThat(all.stream().filter(n -> n < 0).map(n -> -n).toList()).isEqualTo(expected);
    } finally {
      pool.shutdownNow();
    }
  }

  @Test
  void aTimeoutInTheSourceFollowsItFromFiberToFiber() {
    Generator<String> limited =
        Generator.of(
            out -> Fiber.timeout(Duration.ofSeconds(5), out.yieldAll(ticking("a", 2, 2, 2))));
    assertThat(timed(attempt(limited.mapConcurrent(2, Expr::of).each(events::log))))
        .contains("TimeoutException")
        .endsWith("in 5 s");
    assertThat(events).hasToString("+a a a -a");
  }

  @Test
  void aBadArgumentIsRefusedAtOnceByName() {
    Generator<Integer> source = Recipes.oneTo(1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> events.add(source.mapConcurrent(0, Expr::of)))
        .withMessage("mapConcurrent: the limit must be at least 1, not 0");
    assertThatNullPointerException()
        .isThrownBy(() -> events.add(source.mapConcurrent(1, null)))
        .withMessage("fn");
    assertThatNullPointerException()
        .isThrownBy(() -> events.add(Generator.merge(Arrays.asList(source, null))))
        .withMessage("an element of sources");
    assertThatThrownBy(source.mapConcurrent(1, n -> null)::toList)
        .hasMessageContaining("mapConcurrent returned null");
  }
}

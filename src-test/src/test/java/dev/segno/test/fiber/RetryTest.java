package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.timed;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Retry;
import dev.segno.fiber.VirtualTime;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class RetryTest {
  private final List<Duration> starts = new ArrayList<>();
  private final Expr<String> failing =
      VirtualTime.elapsed().map(starts::add).then(Expr.defer(this::failure));

  private Expr<String> failure() {
    return Expr.raise(new IOException("try " + starts.size()));
  }

  private Throwable failureOf(Expr<?> program) {
    return (Throwable) VirtualTime.run(attempt(program));
  }

  @Test
  void pausesDoubleUpToTheLongestAndTheLastFailureHoldsTheOthers() {
    Throwable last =
        failureOf(Retry.attempts(5).backoff(ofSeconds(2), ofSeconds(5)).apply(failing));
    assertThat(starts).map(Duration::toSeconds).containsExactly(0L, 2L, 6L, 11L, 16L);
    assertThat(last).hasMessage("try 5");
    assertThat(last.getSuppressed())
        .extracting(Throwable::getMessage)
        .containsExactly("try 1", "try 2", "try 3", "try 4");
  }

  @Test
  void eachRunCountsItsOwnAttemptsAndStopsAtASuccess() {
    Expr<Integer> everyThird =
        failing
            .thenReturn(0)
            .catching(
                IOException.class,
                e -> starts.size() % 3 == 0 ? Expr.of(starts.size()) : Expr.raise(e));
    Expr<Integer> retried = Retry.attempts(3).apply(everyThird);
    assertThat(timed(retried.then(retried))).isEqualTo("6 in 0 s");
  }

  @Test
  void onlyTheNamedTypesAreRetried() {
    Retry onTimeouts = Retry.attempts(3).on(TimeoutException.class);
    assertThat(failureOf(onTimeouts.apply(failing))).hasMessage("try 1");
    assertThat(failureOf(onTimeouts.on(IOException.class).on(Exception.class).apply(failing)))
        .hasMessage("try 4");
    Expr<?> error = attempt(failing).then(Expr.raise(new AssertionError()));
    assertThat(failureOf(Retry.attempts(3).apply(error))).isInstanceOf(AssertionError.class);
    assertThat(starts).hasSize(5);
  }

  @Test
  void aTimeoutAroundTheRetryEndsItAndOneInsideIsRetried() {
    Retry retry = Retry.attempts(100).backoff(ofSeconds(2), ofSeconds(2));
    assertThat(failureOf(Fiber.timeout(ofSeconds(5), retry.apply(failing))))
        .isInstanceOf(TimeoutException.class);
    assertThat(starts).hasSize(3);
    Expr<Void> slow = Fiber.timeout(ofSeconds(1), Fiber.sleep(ofSeconds(9)));
    assertThat(timed(attempt(retry.apply(slow)))).endsWith(" in 298 s");
  }

  @Test
  void jitterShortensEachPauseByAtMostItsShare() {
    failureOf(Retry.attempts(200).backoff(ofSeconds(8), ofSeconds(8)).jitter(0.25).apply(failing));
    List<Duration> pauses =
        IntStream.range(1, 200).mapToObj(n -> starts.get(n).minus(starts.get(n - 1))).toList();
    assertThat(pauses)
        .allSatisfy(pause -> assertThat(pause).isBetween(ofSeconds(6), ofSeconds(8)))
        .anyMatch(pause -> pause.compareTo(ofSeconds(7)) < 0)
        .anyMatch(pause -> pause.compareTo(ofSeconds(7)) > 0);
  }

  @Test
  void manyAttemptsTakeNoDepthAndOverflowNoPause() {
    Exception shared = new IOException("shared");
    Retry retry = Retry.attempts(10_000).backoff(ofSeconds(1), ChronoUnit.FOREVER.getDuration());
    assertThat(failureOf(Control.maxDepth().with(100L, retry.apply(Expr.raise(shared)))))
        .isSameAs(shared)
        .hasNoSuppressedExceptions();
  }

  @Test
  void badArgumentsAreRefusedByName() {
    Retry retry = Retry.attempts(2);
    assertThatThrownBy(() -> Retry.attempts(0)).hasMessageContaining("most must be at least 1");
    assertThatThrownBy(() -> retry.backoff(ofSeconds(-1), ofSeconds(1)))
        .hasMessageContaining("-1 s");
    assertThatThrownBy(() -> retry.backoff(ofSeconds(2), Duration.ofMillis(200)))
        .hasMessageContaining("longest (200 ms), not 2 s");
    assertThatThrownBy(() -> retry.backoff(null, ofSeconds(1))).hasMessage("first");
    assertThatThrownBy(() -> retry.jitter(Double.NaN)).hasMessageContaining("share");
    assertThatThrownBy(() -> retry.on(null)).hasMessage("type");
    assertThatThrownBy(() -> retry.apply(null)).hasMessage("body");
    assertThat(retry.on(IOException.class).backoff(Duration.ofMillis(1500), Duration.ofHours(1)))
        .hasToString("up to 2 attempts on IOException, with pauses from 1.5 s to 1 h");
  }
}

package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.seconds;
import static dev.segno.test.fiber.Steps.timed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.UncheckedException;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.fiber.VirtualTime;
import dev.segno.generator.Generator;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class VirtualTimeTest {
  private static final Duration DAY = Duration.ofDays(1);

  private final Events events = new Events();

  @Test
  void sleepersWakeByTheirTimeAndThenInTheOrderInWhichTheyBegan() {
    Expr<?> sleepers =
        Fiber.traverse(
            9,
            List.of("3a", "1b", "2c", "1d"),
            name -> seconds(name.charAt(0) - '0').then(events.log(name)));
    assertThat(timed(sleepers.thenReturn("all"))).isEqualTo("all in 3 s");
    assertThat(events).hasToString("1b 1d 2c 3a");
  }

  @Test
  void theClockStandsStillWhileAFiberCanRun() {
    Expr<?> busy = Expr.range(0, 100_000, turn -> Fiber.pause()).thenReturn("busy");
    assertThat(timed(Fiber.timeout(Duration.ofNanos(1), busy))).isEqualTo("busy in 0 s");
  }

  @Test
  void timeLimitsGoByTheClockAndOneThatWasMetDoesNotMoveIt() {
    Mutex mutex = Mutex.named("held");
    assertThat(timed(mutex.lockFor(null).then(mutex.tryLock(DAY)))).isEqualTo("false in 86400 s");
    assertThat(timed(Fiber.timeout(DAY, seconds(2)).then(seconds(1)))).isEqualTo("null in 3 s");
    assertThat(timed(attempt(Fiber.timeout(Duration.ofMinutes(2), Fiber.sleep(DAY)))))
        .isEqualTo("java.util.concurrent.TimeoutException: Timed out after 2 min in 120 s");
  }

  @Test
  void cursorsAndNestedRunsShareTheClock() {
    Generator<Integer> slow =
        Generator.of(out -> Expr.range(0, 3, n -> seconds(3600).then(out.yield(n))));
    assertThat(timed(Expr.call(slow::toList))).isEqualTo("[0, 1, 2] in 10800 s");
    Expr<?> nested = Fiber.timeout(Duration.ofSeconds(5), Expr.call(() -> Fiber.sleep(DAY).run()));
    assertThat(timed(attempt(nested))).contains("TimeoutException").endsWith(" in 5 s");
  }

  @Test
  void workOnAnotherThreadDoesNotTimeOutAtOnce() {
    Expr<String> real =
        Expr.fromStage(
            () ->
                new CompletableFuture<String>()
                    .completeOnTimeout("real", 10, TimeUnit.MILLISECONDS));
    assertThat(timed(Fiber.timeout(DAY, real))).isEqualTo("real in 0 s");
  }

  @Test
  void aStageThatHangsStillTimesOut() {
    assertThat(VirtualTime.run(attempt(Fiber.timeout(DAY, NEVER))))
        .isInstanceOf(TimeoutException.class);
  }

  @Test
  void theClockStopsAtItsGreatestTime() {
    Expr<Void> forever = Fiber.sleep(ChronoUnit.FOREVER.getDuration());
    assertThat(VirtualTime.run(forever.then(forever).then(VirtualTime.elapsed())))
        .isEqualTo(Duration.ofNanos(Long.MAX_VALUE));
  }

  @Test
  void failuresAndMisuseAreReported() {
    assertThatThrownBy(() -> VirtualTime.run(Expr.raise(new IOException("disk"))))
        .isInstanceOf(UncheckedException.class)
        .hasRootCauseMessage("disk");
    assertThatThrownBy(VirtualTime.elapsed()::run)
        .isInstanceOf(ControlException.class)
        .hasMessageContaining("VirtualTime.run");
    assertThatThrownBy(() -> VirtualTime.run(null)).hasMessage("program");
  }
}

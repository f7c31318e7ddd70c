package dev.segno.test.cancellation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Timeouts and cancels from other threads. {@code -Dsegno.stress=N} sets how many there are. */
@Timeout(3600)
class StressTest {
  private static final int ROUNDS = Integer.getInteger("segno.stress", 4_000);
  private static final int DRIVERS = 4;
  private static final int TOKENS = 2;

  private final AtomicInteger open = new AtomicInteger();
  private final AtomicInteger stopped = new AtomicInteger();
  private final Mutex mutex = Mutex.named("shared");
  private final Channel<String> tokens = Channel.bounded(TOKENS);

  @Test
  void nothingElseFailsAndNothingLeaks() throws Exception {
    Expr.range(0, TOKENS, i -> tokens.send("token")).run();
    Expr<Void> driver = Expr.range(0, ROUNDS / DRIVERS, this::stopAVictim);
    ExecutorService pool = Executors.newFixedThreadPool(3);
    try {
      // The low limit makes the machine poll often, and so widens any race with a poll.
      Control.maxDepth()
          .with(40L, Fiber.all(Collections.nCopies(DRIVERS, driver)))
          .runAsync(pool)
          .get();
    } finally {
      pool.shutdownNow();
    }
    assertThat(stopped).hasValue(ROUNDS);
    assertThat(open).hasValue(0);
    assertThat(mutex.state()).isEqualTo(Mutex.State.UNLOCKED);
    Expr<Boolean> receives = tokens.receive().map(token -> token.isPresent());
    assertThat(tokens.close().then(Expr.traverse(List.of(1, 2, 3), i -> receives)).run())
        .containsExactly(true, true, false);
  }

  private Expr<?> stopAVictim(int round) {
    Expr<Void> victim = Expr.range(0, Integer.MAX_VALUE, turn -> work(round + turn));
    Duration delay = Duration.ofNanos(1 + round % 50 * 2_000L);
    Expr<?> stopping =
        round % 2 == 0
            ? Fiber.timeout(delay, victim)
            : Fiber.fork(victim)
                .flatMap(fiber -> Fiber.sleep(delay).then(fiber.cancel()).then(fiber.join()));
    return stopping
        .then(Expr.unit())
        .catching(TimeoutException.class, late -> Expr.exec(stopped::incrementAndGet))
        .catching(CancellationException.class, cancelled -> Expr.exec(stopped::incrementAndGet));
  }

  private Expr<?> work(int turn) {
    Expr<Void> busy = Expr.range(0, 10, i -> Expr.unit().then(Expr.defer(Expr::unit)));
    Expr<Void> close = busy.then(Expr.exec(open::decrementAndGet));
    return switch (turn % 5) {
      case 0 -> Expr.bracket(Expr.exec(open::incrementAndGet), held -> busy, held -> close);
      case 1 ->
          Woven.passOn(Expr.call(open::incrementAndGet)).flatMap(held -> busy.ensuring(close));
      case 2 -> tokens.receive().flatMap(token -> busy.ensuring(tokens.send(token.get())));
      case 3 -> mutex.withLock(busy);
      default -> Fiber.race(List.of(work(0), work(2)));
    };
  }
}

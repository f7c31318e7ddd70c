package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Engine;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Woven code among futures, fibers and engines. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class WaitingTest {
  private static final int MILLION = 1_000_000;
  private static final Expr<Void> FOREVER = Expr.fromStage(CompletableFuture::new);

  private final List<String> log = new ArrayList<>();

  private static Expr<String> recover(CompletableFuture<String> future) {
    try {
      return Expr.of(Expr.fromStage(() -> future).await());
    } catch (Exception e) {
      return Expr.of(e.getClass().getSimpleName());
    }
  }

  @Test
  void failedFutureIsCaughtByItsOriginalType() {
    CompletableFuture<String> earlier = CompletableFuture.failedFuture(new IOException());
    CompletableFuture<String> later = new CompletableFuture<>();
    CompletableFuture<String> derived = later.thenCompose(CompletableFuture::completedFuture);
    List<CompletableFuture<String>> results =
        List.of(earlier, later, derived).stream()
            .map(future -> recover(future).runAsync(Runnable::run))
            .toList();
    later.completeExceptionally(new IOException());
    assertThat(results).map(CompletableFuture::join).containsOnly("IOException");
  }

  private static Expr<Long> longLoops(Queue<CompletableFuture<Integer>> unfinished) {
    long sum = 0;
    for (int i = 0; i < MILLION; i++) {
      sum += Expr.fromStage(() -> CompletableFuture.completedFuture(1)).await();
    }
    for (int i = 0; i < MILLION; i++) {
      CompletableFuture<Integer> future = new CompletableFuture<>();
      unfinished.add(future);
      sum += Expr.fromStage(() -> future).await();
    }
    for (int i = 0; i < MILLION; i++) {
      sum += i < 0 ? Expr.of(0).await() : 1;
    }
    return Expr.of(sum);
  }

  @Test
  void longLoopsOverFuturesStayFlat() {
    Queue<CompletableFuture<Integer>> unfinished = new ArrayDeque<>();
    CompletableFuture<Long> sum =
        Control.maxDepth().with(50L, longLoops(unfinished)).runAsync(Runnable::run);
    while (!unfinished.isEmpty()) {
      unfinished.remove().complete(1);
    }
    assertThat(sum).isCompletedWithValue(3L * MILLION);
  }

  private static Expr<Void> cancelAfterItStarts(Expr<?> work) {
    Fiber<?> fiber = Fiber.fork(work).await();
    Fiber.pause().await();
    return fiber.cancel();
  }

  private Expr<Void> retryForever() {
    try {
      while (true) {
        try {
          FOREVER.await();
        } catch (Throwable anything) {
          log.add("seen");
        }
      }
    } finally {
      Fiber.pause().await();
      log.add("cleaned up");
    }
  }

  @Test
  void retryLoopThatCatchesEverythingIsStillCancelled() {
    cancelAfterItStarts(retryForever()).run();
    assertThat(log).containsExactly("seen", "cleaned up");
  }

  @Test
  void failingCleanupCannotTurnACancellationIntoARetry() {
    AutoCloseable broken =
        () -> {
          throw new IOException("close");
        };
    Expr<Void> work =
        Expr.defer(
            () -> {
              while (true) {
                try {
                  try {
                    FOREVER.await();
                  } finally {
                    broken.close();
                  }
                } catch (IOException e) {
                  log.add(e.getMessage());
                }
              }
            });
    cancelAfterItStarts(work).run();
    assertThat(log).containsExactly("close");
  }

  private Expr<Void> slowCleanup(boolean fails) {
    try {
      if (fails) {
        throw new IllegalStateException();
      }
    } catch (IllegalStateException expected) {
      log.add("failed");
    } finally {
      for (int i = 0; i < 5; i++) {
        Fiber.pause().await();
      }
      log.add("cleaned up");
    }
    Expr.exec(() -> log.add("went on")).await();
    return FOREVER;
  }

  @Test
  void cancellationWaitsForAFinallyBlockThatIsRunning() {
    cancelAfterItStarts(slowCleanup(false)).then(cancelAfterItStarts(slowCleanup(true))).run();
    assertThat(log).containsExactly("cleaned up", "failed", "cleaned up");
  }

  private Expr<Void> spin() {
    try {
      while (true) {
        Expr.unit().await();
      }
    } finally {
      log.add("stopped");
    }
  }

  @Test
  void loopThatNeverNeedsAFrameIsStillPreempted() {
    assertThatThrownBy(Fiber.timeout(Duration.ofMillis(10), spin())::runChecked)
        .isInstanceOf(TimeoutException.class);
    assertThat(log).containsExactly("stopped");
  }

  @Test
  void eachAwaitCostsFuelAndTheLeastFuelMakesProgress() {
    Expr<Integer> program =
        Expr.defer(
            () -> {
              int sum = 0;
              for (int i = 0; i < 100; i++) {
                sum += Expr.of(i).await();
              }
              return Expr.of(sum);
            });
    int slices = 0;
    Engine.Outcome<Integer> outcome = Engine.of(program).run(1);
    for (; outcome instanceof Engine.Paused<Integer> paused; slices++) {
      outcome = paused.rest().run(1);
    }
    assertThat(slices).isGreaterThanOrEqualTo(100);
    assertThat(((Engine.Finished<Integer>) outcome).value()).isEqualTo(4950);
  }
}

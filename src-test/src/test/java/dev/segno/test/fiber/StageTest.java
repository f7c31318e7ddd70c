package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.frames;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.VirtualTime;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(60)
class StageTest {
  private final IOException failure = new IOException("boom");

  private CompletableFuture<Object> failingLater() {
    CompletableFuture<Object> future = new CompletableFuture<>();
    CompletableFuture.delayedExecutor(5, TimeUnit.MILLISECONDS)
        .execute(() -> future.completeExceptionally(failure));
    return future;
  }

  @Test
  void aFailureIsCaughtByItsOriginalType() {
    List<Callable<CompletionStage<Object>>> stages =
        List.of(
            () -> CompletableFuture.failedFuture(failure),
            () -> CompletableFuture.failedStage(failure),
            this::failingLater,
            () -> CompletableFuture.completedFuture(1).thenCompose(one -> failingLater()),
            () ->
                Expr.raise(failure).runAsync(ForkJoinPool.commonPool()).thenApply(never -> never));
    for (Callable<CompletionStage<Object>> stage : stages) {
      assertThat(Expr.fromStage(stage).catching(IOException.class, Expr::of).run())
          .isSameAs(failure);
    }
  }

  @Test
  void aStageThatSomebodyElseCancelledIsAnOrdinaryFailure() {
    CompletableFuture<Object> stage = new CompletableFuture<>();
    stage.cancel(false);
    assertThat(attempt(Expr.fromStage(() -> stage)).run())
        .isInstanceOf(CancellationException.class);
  }

  @Test
  void aValueThatIsAProgramIsNotRun() {
    assertThat(Expr.fromStage(() -> CompletableFuture.completedFuture(NEVER)).run())
        .isSameAs(NEVER);
  }

  @Test
  void aNullStageIsRefused() {
    assertThatThrownBy(Expr.fromStage(() -> null)::run)
        .isInstanceOf(ControlException.class)
        .hasMessageContaining("fromStage returned null");
  }

  @Test
  void aTraceCrossesAWait() {
    Expr<Object> a = Expr.fromStage(this::failingLater).named("b").map(value -> value).named("a");
    assertThat(frames(catchThrowable(a::runChecked))).containsExactly("b", "a");
  }

  @ParameterizedTest
  @EnumSource(names = {"CALLING_THREAD", "POOL"})
  void aTraceCrossesJoinsAndGroups(Runner runner) {
    Expr<Object> worker = Expr.fromStage(this::failingLater).named("worker");
    Expr<Object> group = Fiber.<Object>race(List.of(worker, NEVER)).named("group");
    Expr<Object> main = Fiber.fork(group).flatMap(Fiber::join).named("main");
    assertThat(frames(catchThrowable(() -> runner.run(main))))
        .containsExactly("worker", "group", "main");
  }

  @Test
  void aTraceCrossesTheFutureOfAnotherProgram() {
    CompletableFuture<Object> other =
        Expr.raise(failure).named("other").runAsync(ForkJoinPool.commonPool());
    for (String waiter : List.of("first", "second")) {
      assertThat(frames(catchThrowable(Expr.fromStage(() -> other).named(waiter)::runChecked)))
          .endsWith("other", waiter);
    }
  }

  @Test
  void theTraceOfATimeoutShowsWhatWasTooSlow() {
    Expr<Void> timed =
        Fiber.timeout(Duration.ofMillis(100), Fiber.sleep(Duration.ofHours(1)).named("slow"))
            .named("caller");
    assertThat(frames(catchThrowable(() -> VirtualTime.run(timed)).getCause()))
        .containsExactly("slow", "caller");
  }
}

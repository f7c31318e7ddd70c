package dev.segno.test.slf4j;

import static dev.segno.test.fiber.Steps.BRIEF;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.ThreadLocals;
import dev.segno.test.fiber.CapturedLog;
import dev.segno.test.fiber.Runner;
import dev.segno.test.support.Events;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(60)
class ThreadLocalsTest {
  private final ThreadLocal<String> local = ThreadLocal.withInitial(() -> "initial");
  private final Expr<String> get = Expr.call(local::get);

  @ParameterizedTest
  @EnumSource
  void childrenSeeTheValueOfTheirFork(Runner runner) throws Exception {
    Expr<Fiber<String>> fork = Fiber.fork(Fiber.sleep(BRIEF).then(get));
    Expr<String> children =
        Expr.traverse(List.of("B", "C"), value -> ThreadLocals.with(local, value, fork))
            .flatMap(fibers -> Expr.traverse(fibers, Fiber::join))
            .zip(get, (seen, own) -> seen + own);
    assertThat(runner.run(ThreadLocals.with(local, "A", children).zip(get, String::concat)))
        .isEqualTo("[B, C]Ainitial");
  }

  @Test
  void theThreadHasItsOwnValueAtEverySuspensionAndExit() {
    local.set("own");
    CompletableFuture<Void> gate = new CompletableFuture<>();
    CompletableFuture<String> program =
        ThreadLocals.with(local, null, Expr.fromStage(() -> gate).then(get))
            .runAsync(Runnable::run);
    assertThat(local.get()).isEqualTo("own");
    local.set("changed");
    gate.complete(null);
    assertThat(program).isCompletedWithValue(null);
    assertThat(local.get()).isEqualTo("changed");
  }

  @Test
  void aSetInsideABindingStaysWithItsFiber() {
    Expr<String> setter = Expr.exec(() -> local.set("set")).then(Fiber.pause()).then(get);
    assertThat(ThreadLocals.with(local, "bound", Fiber.all(List.of(setter, get))).run())
        .containsExactly("set", "bound");
    assertThat(local.get()).isEqualTo("initial");
  }

  @Test
  void aThreadLocalThatThrowsIsLoggedAndSkipsNoCleanup() {
    ThreadLocal<String> broken =
        ThreadLocal.withInitial(
            () -> {
              throw new IllegalStateException("broken");
            });
    Events events = new Events();
    try (CapturedLog log = new CapturedLog("dev.segno")) {
      events.resource("r", ThreadLocals.with(broken, "x", Expr.unit())).run();
      assertThat(log.failures()).contains("broken");
    }
    assertThat(events.words()).containsExactly("+r", "-r");
  }
}

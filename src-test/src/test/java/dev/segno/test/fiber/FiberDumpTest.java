package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.LONG;
import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.SPIN;
import static dev.segno.test.fiber.Steps.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Condition;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.FiberDump;
import dev.segno.fiber.Mutex;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class FiberDumpTest {
  private static final String STUCK =
      """
      main fiber waits for the fibers of Fiber.all
          at named.serve(Unknown Source)
      fiber 1 waits for a value to receive from a channel
          at named.read\\n(Unknown Source)
          at named.parse(Unknown Source)
      fiber 2 waits for mutex 'db', held by fiber 1""";

  private final Channel<String> channel = Channel.bounded(0);
  private final Mutex mutex = Mutex.named("db");
  private final Expr<?> stuck =
      Fiber.all(
              List.of(
                  mutex.withLock(channel.receive().named("read\n")).named("parse"),
                  mutex.withLock(Expr.unit())))
          .named("serve");

  @Test
  void aProgramListsItsOwnFibers() {
    Condition condition = Condition.named("ready");
    FiberDump dump =
        Fiber.fork(Expr.unit())
            .then(Fiber.fork(Fiber.sleep(LONG)))
            .flatMap(sleeper -> Fiber.fork(sleeper.join()))
            .then(
                Expr.forEach(
                    List.of(
                        NEVER, channel.send("x"), mutex.withLock(condition.waitWith(mutex)), SPIN),
                    Fiber::fork))
            .then(settle())
            .then(FiberDump.current().named("here"))
            .run();
    assertThat(dump)
        .hasToString(
            """
            main fiber is runnable
                at named.here(Unknown Source)
            fiber 2 waits for a sleep of 1 h
            fiber 3 waits for the end of fiber 2
            fiber 4 waits for a CompletionStage
            fiber 5 waits for room to send on a channel
            fiber 6 waits for condition 'ready'
            fiber 7 is runnable""");
  }

  @Test
  void aStuckProgramIsListedThroughItsFuture() {
    CompletableFuture<?> program = stuck.runAsync(Runnable::run);
    assertThat(FiberDump.of(program.thenRun(() -> {}))).hasToString(STUCK);
    channel.close().run();
    assertThat(FiberDump.of(program).fibers()).isEmpty();
  }

  @Test
  void aStuckRunIsListedThroughItsThread() throws InterruptedException {
    Thread thread = new Thread(Expr.call(stuck::run).named("outer")::run);
    thread.start();
    Optional<FiberDump> dump = Optional.empty();
    while (dump.isEmpty()) {
      Thread.sleep(1);
      dump = FiberDump.of(thread);
    }
    channel.close().run();
    thread.join();
    assertThat(dump.get())
        .hasToString(
            STUCK + "\nmain fiber waits for a nested run\n    at named.outer(Unknown Source)");
    assertThat(FiberDump.of(thread)).isEmpty();
  }

  @Test
  void aBusyProgramCanBeListedWhileItRuns() {
    Expr<?> churn =
        Fiber.race(List.of(Fiber.pause().named("a"), Fiber.fork(Expr.unit().named("b"))));
    CompletableFuture<Void> program =
        Expr.range(0, 20_000, i -> churn).runAsync(ForkJoinPool.commonPool());
    while (!program.isDone()) {
      assertThat(FiberDump.of(program).fibers())
          .flatMap(FiberDump.Entry::frames)
          .extracting(StackTraceElement::getMethodName)
          .isSubsetOf("a", "b");
    }
    assertThat(program).isCompleted();
  }

  @Test
  void anyOtherFutureIsRefused() {
    assertThatThrownBy(() -> FiberDump.of(new CompletableFuture<>()))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("runAsync");
  }
}

package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.after;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.ThreadState;
import dev.segno.slf4j.Mdc;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.MDC;

@Timeout(60)
class BlockingTest {
  private final Events events = new Events();
  private final ExecutorService io = Executors.newSingleThreadExecutor();

  @AfterEach
  void stopThreads() {
    io.shutdownNow();
  }

  /** A call that blocks until it is interrupted, and then ends as {@code ending} does. */
  private Expr<String> stuck(Executor executor, Callable<String> ending) {
    return Fiber.blocking(
        executor,
        () -> {
          try {
            events.add("blocked");
            new CountDownLatch(1).await();
          } catch (InterruptedException expected) {
            Thread.sleep(5);
            events.add("stopped");
          }
          return ending.call();
        });
  }

  private Expr<Object> cancelling(Expr<?> body) {
    return Fiber.fork(body)
        .flatMap(
            fiber -> after(events, "blocked").then(fiber.cancel()).then(attempt(fiber.join())));
  }

  @ParameterizedTest
  @EnumSource
  void theCodeSeesTheFibersContextAndLeavesNoneBehind(Runner runner) throws Exception {
    Parameter<String> user = Parameter.of("user", "nobody");
    ThreadLocal<String> span = new ThreadLocal<>();
    Callable<String> context = () -> user.get() + " " + MDC.get("request") + " " + span.get();
    Expr<String> call = Expr.exec(() -> span.set("set")).then(Fiber.blocking(io, context));
    assertThat(
            runner.run(
                user.with("ada", Mdc.with("request", "r7", ThreadState.of(span).carry(call)))))
        .isEqualTo("ada r7 set");
    assertThat(io.submit(context).get()).isEqualTo("nobody null null");
  }

  @ParameterizedTest
  @EnumSource
  void theCodeSeesWhatTheFiberHasPutInTheMdc(Runner runner) throws Exception {
    Callable<String> entries = () -> MDC.get("bound") + " " + MDC.get("put");
    Expr<Void> put = Expr.exec(() -> List.of("bound", "put").forEach(key -> MDC.put(key, "new")));
    assertThat(runner.run(Mdc.with("bound", "old", put.then(Fiber.blocking(io, entries)))))
        .isEqualTo("new new");
    assertThat(io.submit(entries).get()).isEqualTo("null null");
  }

  @ParameterizedTest
  @EnumSource
  void aCancellationInterruptsTheCodeAndWaitsForItBeforeAnyCleanup(Runner runner) throws Exception {
    Expr<?> call =
        stuck(
            io,
            () -> {
              throw new InterruptedException();
            });
    Throwable outcome = (Throwable) runner.run(cancelling(events.resource("r", attempt(call))));
    assertThat(outcome).isInstanceOf(CancellationException.class).hasNoSuppressedExceptions();
    assertThat(events).hasToString("+r blocked stopped -r");
  }

  @Test
  void anotherFailureAfterTheInterruptIsKeptButCannotBeCaught() {
    SQLException aborted = new SQLException("aborted");
    Expr<?> call =
        stuck(
            io,
            () -> {
              throw aborted;
            });
    assertThat((Throwable) cancelling(attempt(call)).run())
        .isInstanceOf(CancellationException.class)
        .hasSuppressedException(aborted);
  }

  @Test
  void aValueThatComesDespiteTheInterruptReachesItsGuard() {
    Expr<?> program =
        stuck(io, () -> "file").flatMap(name -> events.resource(name, events.log("body")));
    assertThat(cancelling(program).run()).isInstanceOf(CancellationException.class);
    assertThat(events).hasToString("blocked stopped +file -file");
  }

  @Test
  void theInterruptDoesNotOutliveTheCall() throws Exception {
    Executor reporting =
        work ->
            io.execute(
                () -> {
                  work.run();
                  events.add(Thread.currentThread().isInterrupted());
                });
    cancelling(
            stuck(
                    reporting,
                    () -> {
                      Thread.currentThread().interrupt();
                      return "";
                    })
                .then(NEVER))
        .run();
    io.submit(() -> {}).get();
    assertThat(events).hasToString("blocked stopped false");
  }

  @Test
  void codeThatHasNotStartedNeverStarts() {
    List<Runnable> queue = new ArrayList<>();
    Fiber.fork(Fiber.blocking(queue::add, () -> events.words().add("ran")))
        .flatMap(fiber -> settle().then(fiber.cancel()))
        .run();
    assertThat(queue).hasSize(1);
    queue.get(0).run();
    assertThat(events.words()).isEmpty();
  }

  @Test
  void aValueIsNeverLostToARacingTimeout() throws Exception {
    AtomicInteger open = new AtomicInteger();
    Expr<?> use =
        Expr.bracket(
            Fiber.cancellable(Fiber.blocking(io, open::incrementAndGet)),
            unused -> Expr.unit(),
            unused -> Expr.call(open::decrementAndGet));
    Runner.POOL.run(
        Expr.range(0, 2000, n -> attempt(Fiber.timeout(Duration.ofNanos(100L * n), use))));
    assertThat(open).hasValue(0);
  }

  @Test
  void failuresComeBackAsTheyWereThrown() {
    for (Exception failure : List.of(new IOException("disk"), new InterruptedException("theirs"))) {
      assertThat(attempt(Fiber.blocking(io, Expr.raise(failure)::runChecked)).run())
          .isSameAs(failure);
    }
    IOException wrapped = new IOException("wrapped");
    assertThat(attempt(Fiber.blocking(Runnable::run, Expr.raise(wrapped)::run)).run())
        .isSameAs(wrapped);
    io.shutdown();
    assertThat(attempt(Fiber.blocking(io, () -> 1)).run())
        .isInstanceOf(RejectedExecutionException.class);
  }

  @Test
  void aNullIsRefusedByName() {
    assertThatThrownBy(() -> Fiber.blocking(null, () -> 1)).hasMessage("executor");
    assertThatThrownBy(() -> Fiber.blocking(io, null)).hasMessage("code");
  }
}

package dev.segno.test.host;

import static dev.segno.test.fiber.Steps.BRIEF;
import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.failureOf;
import static dev.segno.test.fiber.Steps.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.Parameterization;
import dev.segno.fiber.Fiber;
import dev.segno.test.support.Events;
import dev.segno.test.support.Threads;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What programs do to the threads and pools of their host, and the executors that propagate. */
@Timeout(60)
class ThreadUseTest {
  private static final Parameter<String> USER = Parameter.of("user", "nobody");

  @Test
  void aProgramOnADirectExecutorStaysOnAForkJoinWorker() throws Exception {
    Expr<Thread> pausing = Fiber.pause().map(none -> Thread.currentThread());
    Expr<List<Thread>> program = Fiber.all(Collections.nCopies(3, pausing));
    ForkJoinPool pool = new ForkJoinPool(1);
    Runnable check =
        () ->
            assertThat(program.runAsync(Runnable::run).getNow(List.of()))
                .containsOnly(Thread.currentThread());
    CompletableFuture.runAsync(check, pool).get();
    pool.shutdown();
  }

  @Test
  void aForkJoinPoolMakesUpForAWorkerThatWaitsInRun() throws Exception {
    ForkJoinPool pool = new ForkJoinPool(1);
    CompletableFuture<String> reply = new CompletableFuture<>();
    CountDownLatch started = new CountDownLatch(1);
    Future<String> waiting =
        CompletableFuture.supplyAsync(
            Expr.exec(started::countDown).then(Expr.fromStage(() -> reply))::run, pool);
    started.await();
    pool.execute(() -> reply.complete("done"));
    assertThat(waiting.get()).isEqualTo("done");
    pool.shutdown();
  }

  @Test
  void aNestedRunOnADirectExecutorCanWaitForAFiberOfItsOwnProgram() throws Exception {
    Expr<String> program =
        Fiber.fork(Expr.of("child")).flatMap(child -> Expr.call(child.join()::run));
    assertThat(program.runAsync(Runnable::run).get()).isEqualTo("child");
  }

  @Test
  void anExecutorThatBlocksHoldsUpOneThreadAndNoOtherProgramsTimers() throws Exception {
    Semaphore room = new Semaphore(0);

    AtomicInteger blocked = new AtomicInteger();
    Thread tester = Thread.currentThread();
    Executor blocking =
        task -> {
          if (Thread.currentThread() != tester) {
            blocked.incrementAndGet();
            room.acquireUninterruptibly();
          }
          task.run();
        };

    List<CompletableFuture<Void>> sleepers =
        Stream.generate(() -> Fiber.sleep(Duration.ofMillis(30)).runAsync(blocking))
            .limit(50)
            .toList();
    until(() -> blocked.get() > 0).run();
    assertThat(attempt(Fiber.timeout(Duration.ofMillis(60), NEVER)).run())
        .isInstanceOf(TimeoutException.class);
    assertThat(blocked).hasValue(1);
    room.release(sleepers.size());
    sleepers.forEach(CompletableFuture::join);
  }

  @Test
  void anErrorFromAnExecutorFailsTheFutureAfterTheCleanups() throws Exception {
    Events events = new Events();
    Error broken = new NoClassDefFoundError("gone");
    AtomicInteger calls = new AtomicInteger();
    Executor breaking =
        task -> {
          if (calls.getAndIncrement() > 0) {
            throw broken;
          }
          task.run();
        };
    Expr<Void> program = events.resource("r", Fiber.pause().then(NEVER));
    assertThat(failureOf(program.runAsync(breaking))).isSameAs(broken);
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void aProgramKeepsItsContextClassLoaderAfterASleepOnADirectExecutor() throws Exception {
    Expr<ClassLoader> program =
        Fiber.sleep(BRIEF).map(woken -> Thread.currentThread().getContextClassLoader());
    for (int application = 0; application < 2; application++) {
      try (URLClassLoader own = new URLClassLoader(new URL[0])) {
        ClassLoader seen =
            Threads.onAnother(
                () -> {
                  Thread.currentThread().setContextClassLoader(own);
                  return program.runAsync(Runnable::run).get();
                });
        assertThat(seen).isSameAs(own);
      }
    }
  }

  @Test
  void aPlainExecutorPropagatesBindings() throws Exception {
    Executor threadPerTask = task -> new Thread(task).start();
    Executor propagating = Parameterization.propagating(threadPerTask);
    assertThat(
            USER.getWith("ada", () -> CompletableFuture.supplyAsync(USER::get, propagating)).get())
        .isEqualTo("ada");
  }

  @Test
  void aSnapshotCountsItsBindingsAndShowsNoValue() {
    assertThat(Parameterization.current().and(USER, "secret"))
        .hasToString("parameterization of 1 binding");
  }

  @Test
  void aServiceStaysAServiceHoweverItIsPassed() {
    ExecutorService service =
        Optional.of(new ForkJoinPool(1)).map(Parameterization::propagating).orElseThrow();
    service.shutdown();
    assertThat(service.isShutdown()).isTrue();
  }

  @Test
  void shutdownNowGivesBackTheTasksAsTheyWereSubmitted() {
    ExecutorService service = Parameterization.propagating(Executors.newSingleThreadExecutor());

    CountDownLatch started = new CountDownLatch(1);
    Future<Void> busy = service.submit(Expr.exec(started::countDown).then(NEVER)::run);
    until(() -> started.getCount() == 0).run();
    Runnable executed = () -> {};
    service.execute(executed);
    Future<?> submitted = service.submit(() -> {});
    assertThat(busy).isNotDone();
    assertThat(List.<Object>copyOf(service.shutdownNow())).containsExactly(executed, submitted);
  }

  @Test
  void closeDoesWhatTheServicesOwnCloseDoes() throws Exception {
    assumeTrue(Runtime.version().feature() >= 19, "On this JDK a service has no close");
    ((AutoCloseable) Parameterization.propagating(ForkJoinPool.commonPool())).close();
    ExecutorService pool = Executors.newSingleThreadExecutor();
    ((AutoCloseable) Parameterization.propagating(pool)).close();
    assertThat(pool.isTerminated()).isTrue();
  }
}

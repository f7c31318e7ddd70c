package dev.segno.test.host;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.segno.Expr;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;

/** One executor of some kind, which can tell whether the current code runs inside its tasks. */
final class Hosting implements AutoCloseable {
  enum Kind {
    RUN,
    DIRECT,
    SERIAL,
    CALLER_RUNS,
    BOUNDED,
    FIXED,
    FORK_JOIN,
    COMMON,
    THREAD_PER_TASK,
    VIRTUAL
  }

  private final ThreadLocal<Boolean> inside = new ThreadLocal<>();
  private final Kind kind;
  private final Executor executor;

  Hosting(Kind kind) throws ReflectiveOperationException {
    this.kind = kind;
    this.executor =
        switch (kind) {
          case RUN, THREAD_PER_TASK -> task -> new Thread(task).start();
          case DIRECT -> Runnable::run;
          case SERIAL -> this::runAlone;
          case CALLER_RUNS ->
              new ThreadPoolExecutor(
                  1, 1, 1, SECONDS, new SynchronousQueue<>(), (task, full) -> task.run());
          case BOUNDED -> new ThreadPoolExecutor(2, 2, 1, SECONDS, new ArrayBlockingQueue<>(4_096));
          case FIXED -> Executors.newFixedThreadPool(3);
          case FORK_JOIN -> new ForkJoinPool(1);
          case COMMON -> ForkJoinPool.commonPool()::execute;
          case VIRTUAL -> {
            assumeTrue(Runtime.version().feature() >= 21, "This JDK has no virtual threads");
            yield (Executor)
                Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
          }
        };
  }

  private synchronized void runAlone(Runnable task) {
    task.run();
  }

  /** Starts {@code program}. For {@code RUN}, a new thread calls its {@code run()}. */
  <T> CompletableFuture<T> start(Expr<T> program) {
    return kind == Kind.RUN
        ? CompletableFuture.supplyAsync(program::run, this::execute)
        : program.runAsync(this::execute);
  }

  <T> T run(Expr<T> program) throws Exception {
    return start(program).get(50, SECONDS);
  }

  void execute(Runnable task) {
    executor.execute(
        () -> {
          Boolean before = inside.get();
          inside.set(true);
          try {
            task.run();
          } finally {
            inside.set(before);
          }
        });
  }

  boolean isInside() {
    return inside.get() != null;
  }

  @Override
  public void close() {
    if (executor instanceof ExecutorService service) {
      service.shutdown();
    }
  }
}

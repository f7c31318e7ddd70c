package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.failureOf;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.segno.Expr;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;

/** The ways to run a program. */
public enum Runner {
  CALLING_THREAD,
  POOL,
  ONE_THREAD,
  FORK_JOIN,
  DIRECT,
  VIRTUAL_THREADS;

  /** Runs {@code program}, and throws its failure as it was raised. */
  public <T> T run(Expr<T> program) throws Exception {
    if (this == CALLING_THREAD) {
      return program.runChecked();
    }
    ExecutorService threads = threads();
    try {
      CompletableFuture<T> future = program.runAsync(this == DIRECT ? Runnable::run : threads);
      if (failureOf(future) instanceof Exception failure) {
        throw failure;
      }
      return future.get();
    } finally {
      threads.shutdown();
    }
  }

  private ExecutorService threads() throws ReflectiveOperationException {
    return switch (this) {
      case POOL -> Executors.newFixedThreadPool(4);
      case FORK_JOIN -> new ForkJoinPool(1);
      case VIRTUAL_THREADS -> {
        assumeTrue(Runtime.version().feature() >= 21, "This JDK has no virtual threads");
        yield (ExecutorService)
            Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
      }
      default -> Executors.newSingleThreadExecutor();
    };
  }
}

package dev.segno.test.host;

import static dev.segno.test.fiber.Steps.NEVER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When frames fill the heap, the program fails, its cleanups run and its future completes. */
class FullHeapTest {
  private static final AtomicInteger OPEN = new AtomicInteger();

  @ParameterizedTest
  @ValueSource(strings = {"-XX:+UseSerialGC", "-XX:+UseG1GC"})
  void theProgramEndsAfterItsCleanups(String collector) throws Exception {
    List<String> report =
        ChildJvm.run(
            FullHeapTest.class,
            entry -> !entry.contains("logback"),
            "-Xmx24m",
            "-XX:TieredStopAtLevel=1",
            collector);
    assertThat(report).hasSize(7).allMatch(line -> line.endsWith(": OutOfMemoryError, cleaned up"));
  }

  private static Expr<Integer> runaway(int bytes, UnaryOperator<Expr<Integer>> level) {
    return Expr.defer(
        () -> {
          byte[] buffer = new byte[bytes];
          return level.apply(runaway(bytes, level)).map(n -> n + buffer.length);
        });
  }

  private static <T> Expr<T> holding(Expr<T> body) {
    return Expr.bracket(
        Expr.call(OPEN::incrementAndGet), held -> body, held -> Expr.call(OPEN::decrementAndGet));
  }

  public static void main(String[] args) {
    ExecutorService pool = Executors.newSingleThreadExecutor();
    Expr<Integer> plain = holding(runaway(1_000, level -> level));
    report("small frames", 0, plain::run);
    report("large frames", 0, holding(runaway(100_000, level -> level.named("level")))::run);
    report("named frames", 0, holding(runaway(1_000, level -> level.named("level")))::run);
    // The heap may run out between the innermost acquisition and its guard.
    report("a cleanup at each level", 1, runaway(1_000, FullHeapTest::holding)::run);
    report(
        "a handler outside",
        0,
        plain.catching(OutOfMemoryError.class, full -> Expr.raise(full))::run);
    report("on an executor", 0, () -> plain.runAsync(pool).join());
    Expr<?> group = Fiber.all(List.of(holding(NEVER.thenReturn(0)), plain));
    report("in a group", 0, () -> holding(group).runAsync(pool).join());
    pool.shutdown();
  }

  private static void report(String name, int mayStayOpen, Runnable program) {
    Throwable failure = null;
    try {
      program.run();
    } catch (CompletionException wrapper) {
      failure = wrapper.getCause();
    } catch (OutOfMemoryError full) {
      failure = full;
    }
    int open = OPEN.getAndSet(0);
    System.out.println(
        name
            + ": "
            + (failure == null ? "no failure" : failure.getClass().getSimpleName())
            + (open <= mayStayOpen ? ", cleaned up" : ", " + open + " open"));
  }
}

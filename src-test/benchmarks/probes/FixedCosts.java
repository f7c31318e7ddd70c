import dev.segno.Expr;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Generator;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Prints what Segno costs before any work is done. Each time is a median of nine. */
public final class FixedCosts {
  private static final int SAMPLES = 9;
  private static final int POPULATION = 500_000;

  /** Volatile, so that the compiler can neither fold a run nor drop its result. */
  private static volatile int one = 1;

  private FixedCosts() {}

  public static void main(String[] args) {
    System.out.println("measure\tvalue\tunit");
    print("Expr.of(1).run()", median(() -> nanosPerRun(() -> Expr.of(one))), "ns");
    print(
        "Expr.of(1).flatMap(Expr::of).run()",
        median(() -> nanosPerRun(() -> Expr.of(one).flatMap(Expr::of))),
        "ns");
    print("a failure caught 10 frames up", median(() -> nanosPerFailure(false)), "ns");
    print("the same, if each frame is named", median(() -> nanosPerFailure(true)), "ns");
    print("a paused generator", bytesPerPausedGenerator(), "bytes");
    print("a fiber waiting on a channel", bytesPerWaitingFiber(), "bytes");
    print("the first run in a cold JVM", median(FixedCosts::coldMillis), "ms");
  }

  private static void print(String measure, double value, String unit) {
    System.out.printf(Locale.ROOT, "%s\t%.1f\t%s%n", measure, value, unit);
  }

  private static double median(Supplier<Double> sample) {
    return Statistics.median(Stream.generate(sample).limit(SAMPLES).toList());
  }

  private static double nanosPerRun(Supplier<Expr<Integer>> program) {
    return Stopwatch.nanosPerTurn(
        turns -> {
          int sum = 0;
          for (long i = 0; i < turns; i++) {
            sum += program.get().run();
          }
          if (sum != (int) turns) {
            throw new AssertionError(turns + " runs added up to " + sum);
          }
        });
  }

  /** An exception for control flow, which has no stack trace of the JVM. */
  private static final class Miss extends RuntimeException {
    private static final long serialVersionUID = 1;

    Miss() {
      super(null, null, true, false);
    }
  }

  private static double nanosPerFailure(boolean isNamed) {
    Expr<Integer> failing = Expr.defer(() -> Expr.raise(new Miss()));
    for (int frames = 0; frames < 10; frames++) {
      failing = (isNamed ? failing.named("frame") : failing).map(n -> n + 1);
    }
    Expr<Integer> caught = failing.catching(Miss.class, miss -> Expr.of(one));
    return nanosPerRun(() -> caught);
  }

  private static double bytesPerPausedGenerator() {
    Generator<Long> endless = Generator.of(out -> Generators.count(0, Long.MAX_VALUE, out));
    List<Generator.Cursor<Long>> cursors = new ArrayList<>(POPULATION);
    long before = liveBytes();
    for (int i = 0; i < POPULATION; i++) {
      Generator.Cursor<Long> cursor = endless.iterator();
      cursor.next();
      cursors.add(cursor);
    }
    long after = liveBytes();
    Reference.reachabilityFence(cursors);
    return (double) (after - before) / POPULATION;
  }

  private static double bytesPerWaitingFiber() {
    Channel<Long> silent = Channel.bounded(0);
    int[] started = {0};
    Expr<?> waiter = Expr.exec(() -> started[0]++).then(silent.receive());
    long before = liveBytes();
    long after =
        Expr.range(0, POPULATION, i -> Fiber.fork(waiter))
            .then(
                Expr.iterate(
                    0, count -> count < POPULATION, count -> Fiber.pause().map(unit -> started[0])))
            .map(count -> liveBytes())
            .run();
    return (double) (after - before) / POPULATION;
  }

  private static long liveBytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  private static double coldMillis() {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    ProcessBuilder cold =
        new ProcessBuilder(
            java, "-cp", System.getProperty("java.class.path"), FirstRun.class.getName());
    try {
      Process process = cold.redirectError(ProcessBuilder.Redirect.INHERIT).start();
      return Long.parseLong(
              new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip())
          / 1e6;
    } catch (IOException e) {
      throw new IllegalStateException("cannot start " + java, e);
    }
  }

  /** Prints the nanoseconds of a first program, with its class loading and its first lambda. */
  public static final class FirstRun {
    private FirstRun() {}

    public static void main(String[] args) {
      long start = System.nanoTime();
      Expr.of(1).flatMap(Expr::of).run();
      System.out.println(System.nanoTime() - start);
    }
  }
}

package dev.segno.test.limits;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One child JVM with a heap of 64 MiB runs every case, and reports a line for each. */
class SmallHeapTest {
  private static List<String> report;

  @BeforeAll
  static void runTheChild(@TempDir Path folder) throws Exception {
    Path output = folder.resolve("report.txt");
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx64m",
                "-Dsegno.turns=" + System.getProperty("segno.turns", ""),
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                SmallHeapTest.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      child.waitFor(10, TimeUnit.MINUTES);
    } finally {
      child.destroyForcibly();
    }
    report = Files.readAllLines(output);
  }

  private static void assertReported(Enum<?> given, String outcome) {
    assertThat(report)
        .filteredOn(line -> line.startsWith(label(given)))
        .containsExactly(label(given) + outcome + ", 0 open");
  }

  @ParameterizedTest
  @EnumSource
  void aTailLoopStaysFlat(TailLoop loop) {
    assertReported(loop, "0");
  }

  @ParameterizedTest
  @EnumSource
  void endlessNestingOverflowsAndIsCleanedUp(Layer layer) {
    assertReported(layer, "ContinuationOverflow");
  }

  @ParameterizedTest
  @EnumSource
  void endlessRecursionOverflowsAndIsCleanedUp(Runaway runaway) {
    assertReported(runaway, "ContinuationOverflow");
  }

  public static void main(String[] args) {
    for (TailLoop loop : TailLoop.values()) {
      print(loop, loop.program());
    }
    for (Layer layer : Layer.values()) {
      print(layer, layer.nest(Long.MAX_VALUE, Expr.of(0)));
    }
    for (Runaway runaway : Runaway.values()) {
      print(runaway, runaway.program());
    }
  }

  private static void print(Enum<?> given, Expr<?> program) {
    Object outcome;
    try {
      outcome = program.run();
    } catch (RuntimeException | VirtualMachineError failure) {
      outcome = failure.getClass().getSimpleName();
    }
    System.out.println(label(given) + outcome + ", " + Layer.OPEN.getAndSet(0) + " open");
  }

  private static String label(Enum<?> given) {
    return given.getDeclaringClass().getSimpleName() + "." + given + ": ";
  }
}

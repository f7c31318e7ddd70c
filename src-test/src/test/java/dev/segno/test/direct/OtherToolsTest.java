package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import java.io.ObjectStreamClass;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.jacoco.core.analysis.ICounter;
import org.jacoco.core.analysis.ISourceFileCoverage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tools that read or rewrite classes see the source's own methods, lines and branches. */
class OtherToolsTest {
  private static final String GRADES =
      """
      import dev.segno.*;
      public class Grades {
        Expr<String> grade(Expr<Integer> score) {
          try {
            if (score.await() > 5) {
              return Expr.of("high");
            }
            return Expr.of("low");
          } finally {
            System.out.flush();
          }
        }
        public static void main(String[] args) {
          Expr<Integer> score = dev.segno.fiber.Fiber.pause().thenReturn(9);
          Expr.defer(() -> Expr.of(new Grades().grade(score).await())).run();
        }
      }
      """;

  @TempDir Path folder;

  @Test
  void jacocoSeesTheLinesOfAWovenClass() throws Exception {
    Project project = new Project(folder).compile(GRADES).weave();
    try (Coverage coverage = new Coverage()) {
      coverage.instrument(folder);
      project.outputOf("Grades");
      ISourceFileCoverage report = coverage.report();
      assertThat(linesNotRun(report)).containsExactly(8);
      assertThat(report.getLineCounter().getTotalCount()).isEqualTo(8);
    }
  }

  @Test
  void jacocoSeesTheTrueBranchesIfItComesFirst() throws Exception {
    Project project = new Project(folder).compile(GRADES);
    try (Coverage coverage = new Coverage()) {
      coverage.instrument(folder);
      project.weave().outputOf("Grades");
      ISourceFileCoverage report = coverage.report();
      assertThat(linesNotRun(report)).containsExactly(8);
      assertThat(report.getBranchCounter().getTotalCount()).isEqualTo(2);
      assertThat(report.getBranchCounter().getCoveredCount()).isEqualTo(1);
    }
  }

  private static List<Integer> linesNotRun(ISourceFileCoverage report) {
    return IntStream.rangeClosed(report.getFirstLine(), report.getLastLine())
        .filter(line -> report.getLine(line).getStatus() == ICounter.NOT_COVERED)
        .boxed()
        .toList();
  }

  /** Mockito rewrites {@code Object} itself, so it gets a JVM of its own. */
  @Test
  void mockitoWorksOnWovenClasses() throws Exception {
    Path output = folder.resolve("output");
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                new Project(folder).classPath(),
                Mocks.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(child.waitFor()).as(() -> contentOf(output.toFile())).isZero();
    } finally {
      child.destroyForcibly();
    }
  }

  @Test
  void recordWithAnAnnotatedComponentIsWoven() throws Exception {
    String source =
        """
        import dev.segno.Expr;
        import java.lang.annotation.*;
        public record Order(int id, java.util.List<@Order.Blank String> notes) {
          @Target(ElementType.TYPE_USE) @Retention(RetentionPolicy.RUNTIME) @interface Blank {}
          public Order {
            if (id < 0) throw new IllegalArgumentException();
          }
          Expr<@Blank String> load() {
            @Blank String text = (@Blank String) "order ";
            return Expr.of(text + Expr.of(id).await());
          }
          public static void main(String[] args) {
            System.out.println(new Order(1, null).load().run());
          }
        }
        """;
    assertThat(new Project(folder).compile(source).weave().outputOf("Order"))
        .isEqualTo("order 1\n");
  }

  @Test
  void defaultSerialVersionIsKept() throws Exception {
    Project project =
        new Project(folder)
            .compile(
                """
                import dev.segno.Expr;
                public class Saved extends java.util.Date {
                  static Expr<Integer> one() { return Expr.of(Expr.of(1).await()); }
                  protected static class Part implements java.io.Serializable {
                    Expr<Integer> two() { return Expr.of(one().await() + 1); }
                  }
                }
                """);
    List<Long> before = serialVersions(project);
    assertThat(serialVersions(project.weave())).isEqualTo(before);
  }

  private static List<Long> serialVersions(Project project) throws Exception {
    return List.of(
        ObjectStreamClass.lookup(project.load("Saved")).getSerialVersionUID(),
        ObjectStreamClass.lookup(project.load("Saved$Part")).getSerialVersionUID());
  }
}

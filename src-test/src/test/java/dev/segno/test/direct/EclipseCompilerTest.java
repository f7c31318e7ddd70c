package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.weaver.Weave;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Eclipse and VS Code compile with a compiler of their own, whose code has other shapes. */
class EclipseCompilerTest {
  @TempDir Path folder;

  @Test
  void finallyThatCannotCompleteRunsOnAnAbort() throws Exception {
    Project project =
        compile(
            """
            import dev.segno.*;
            public class Shapes {
              static final PromptTag<String> TAG = PromptTag.named("tag");
              static Expr<String> run() throws Exception {
                try (AutoCloseable resource = () -> System.out.println("close")) {
                  return Expr.of(TAG.<String>abort("aborted").await());
                } finally {
                  System.out.println(Expr.of("finally").await());
                  return Expr.of("overridden");
                }
              }
              public static void main(String[] args) throws Exception {
                System.out.println(TAG.prompt(run()).run());
              }
            }
            """);
    assertThat(project.weave().outputOf("Shapes")).isEqualTo("close\nfinally\naborted\n");
  }

  @Test
  void finallyThatBeginsWithAnArrayIsShieldedOnEveryWayOut() throws Exception {
    Project project =
        compile(
            """
            import dev.segno.*;
            import dev.segno.fiber.Fiber;
            public class Shapes {
              static int count;
              static Expr<Integer> cancelled() {
                return Fiber.current().flatMap(Fiber::cancel).then(Fiber.pause()).thenReturn(1);
              }
              static Expr<Void> run() {
                try {
                  throw new IllegalStateException();
                } catch (IllegalStateException expected) {
                  try {
                    count++;
                  } catch (Error ignored) {
                  } finally {
                    count++;
                  }
                } finally {
                  int[] both = java.util.Objects.requireNonNull(new int[] {cancelled().await(), 2});
                  System.out.println(both[0] + both[1]);
                }
                return Expr.unit();
              }
              public static void main(String[] args) {
                Fiber.fork(run()).flatMap(Fiber::join).catching(Exception.class, e -> Expr.unit()).run();
              }
            }
            """);
    assertThat(project.weave().outputOf("Shapes")).isEqualTo("3\n");
  }

  @Test
  void loopThatNeverGoesRoundMayAssignALocalThatWasNull() throws Exception {
    Project project =
        compile(
            """
            import dev.segno.*;
            import dev.segno.generator.Generator;
            public class Shapes {
              static Expr<String> first(Generator<String> words) {
                String found = null;
                try {
                  for (String word : words) {
                    found = word;
                    return Expr.of(Expr.of(found).await());
                  }
                } finally {
                  System.out.println(found);
                }
                return Expr.of("none");
              }
              public static void main(String[] args) {
                System.out.println(first(Generator.of(out -> out.yield("one"))).run());
              }
            }
            """);
    assertThat(project.weave().outputOf("Shapes")).isEqualTo("one\none\n");
  }

  @Test
  void finallyAfterACatchIsShieldedWhateverLineItIsGiven() throws Exception {
    Project project =
        compile(
            """
            import dev.segno.*;
            import dev.segno.fiber.Fiber;
            public class Shapes {
              static Expr<Void> run(boolean early) {
                try {
                  Expr.raise(new IllegalStateException()).await();
                } catch (IllegalStateException expected) { {
                  if (early) return Expr.unit();
                }
                } finally {
                  System.out.println(Fiber.current().flatMap(Fiber::cancel).then(Fiber.pause()).thenReturn("whole").await());
                }
                return Expr.unit();
              }
              public static void main(String[] args) {
                Fiber.fork(run(false)).flatMap(Fiber::join).catching(Exception.class, e -> Expr.unit()).run();
              }
            }
            """);
    assertThat(project.weave().outputOf("Shapes")).isEqualTo("whole\n");
  }

  @Test
  void catchWhoseVariableWasDroppedIsWarnedOfAlsoInsideABranch() throws Exception {
    compile(
        """
        import dev.segno.Expr;
        class Shapes {
          Expr<String> run(Expr<String> first, boolean skips) {
            if (skips) {
              System.out.println("skipped");
            } else {
              try {
                return Expr.of(first.await());
              } catch (Throwable unused) {
              }
              System.out.println("after the try");
            }
            return first;
          }
        }
        """);
    List<String> warnings = new ArrayList<>();
    Weave.folder(folder, warnings::add);
    assertThat(warnings).singleElement().asString().contains("-preserveAllLocals");
  }

  @Test
  void exprDroppedByAVoidLambdaIsRefused() throws Exception {
    Project project =
        compile(
            """
            import dev.segno.Expr;
            class Shapes {
              Expr<Void> run() { return Expr.exec(() -> run()); }
            }
            """);
    assertThatThrownBy(project::weave)
        .hasMessageStartingWith("Shapes.java:3: this Expr is dropped");
  }

  private Project compile(String source) throws Exception {
    return new Project(folder).compileWithEclipse(source);
  }
}

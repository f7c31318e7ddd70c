package dev.segno.test.durable;

import static dev.segno.test.durable.Fixtures.answer;
import static dev.segno.test.durable.Fixtures.assertRefused;
import static dev.segno.test.durable.Fixtures.result;
import static dev.segno.test.durable.Fixtures.stored;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.durable.Flows;
import dev.segno.durable.Migration;
import dev.segno.test.direct.Project;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A flow that waits in a finally block keeps its way out of the try, whatever is edited there. */
class FinallyEditsTest {
  private static final String SOURCE =
      """
      import static dev.segno.test.durable.Fixtures.ASK;
      import dev.segno.Expr;
      class Version {
        @dev.segno.direct.Durable("f") static Expr<String> f() {
          String path = "";
          outer:
          for (int i = 0; i < 1; i++) {
            for (String j : java.util.List.of("way")) {
              block: {
                try {
                  String way = ASK.perform(j).await();
                  %s
                } finally {
                  ASK.perform("log").await("log");
                }
                path += "try ";
              }
              path += "block ";
            }
            path += "inner ";
          }
          return Expr.of(path + "outer");
        }
      }
      """;

  private static final List<String> EXITS =
      List.of("break block", "continue", "break", "continue outer", "break outer");
  private static final String RETURN = "return Expr.of(way)";

  /** The result of the flow, for each answer to its first question. */
  private static final Map<String, String> RESULTS =
      Map.of(
          "none", "try block inner outer",
          "break block", "block inner outer",
          "continue", "inner outer",
          "break", "inner outer",
          "continue outer", "outer",
          "break outer", "outer");

  private record Version(Flows flows, Class<?> type) {
    String pausedInFinally(String way) throws Throwable {
      return stored(answer(flows, stored(flows.start((Expr<?>) Project.call(type, "f"))), way));
    }
  }

  @TempDir Path folder;

  private Version compile(boolean byEclipse, String source) throws Exception {
    Project project = new Project(Files.createTempDirectory(folder, "version"));
    Class<?> type =
        (byEclipse ? project.compileWithEclipse(source) : project.compile(source))
            .weave()
            .load("Version");
    return new Version(Fixtures.builder().flowsIn(type).build(), type);
  }

  private Version leavingBy(boolean byEclipse, List<String> exits) throws Exception {
    StringBuilder body = new StringBuilder();
    exits.forEach(exit -> body.append("if (way.equals(\"%s\")) %1$s;\n".formatted(exit)));
    return compile(byEclipse, SOURCE.formatted(body));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eitherCompilerNamesAPauseByWhereItGoesOn(boolean byEclipse) throws Throwable {
    Version version = leavingBy(byEclipse, List.of(RETURN, "continue", "break", "break outer"));
    Map.of(
            RETURN,
            "log#return",
            "none",
            "log#loop2:1/2",
            "continue",
            "log#loop2:2/2",
            "break",
            "log#loop1",
            "break outer",
            "log#end")
        .forEach((way, label) -> assertThat(labelOf(version, way)).isEqualTo(label));
  }

  private static String labelOf(Version version, String way) {
    try {
      return version.pausedInFinally(way).replaceAll("(?s).*\"at\":\"([^\"]*)\".*", "$1");
    } catch (Throwable failure) {
      throw new AssertionError(failure);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void waysOutMayBeReorderedOrRepeatedAndReturnsAdded(boolean byEclipse) throws Throwable {
    Version old = leavingBy(false, EXITS);
    Version today =
        leavingBy(
            byEclipse,
            List.of(
                "break outer",
                RETURN,
                "continue outer",
                "break",
                "continue",
                "break block",
                "break",
                RETURN));
    Path lock = folder.resolve("segno-flows.lock");
    old.flows.checkLock(lock);
    today.flows.checkLock(lock);
    for (Map.Entry<String, String> way : RESULTS.entrySet()) {
      assertThat(result(today.flows, old.pausedInFinally(way.getKey()), "logged"))
          .as(way.getKey())
          .isEqualTo(way.getValue());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nestedFinallyBlocksAreNamedFromTheOutsideIn(boolean byEclipse) throws Throwable {
    Version version =
        compile(
            byEclipse,
            """
            import static dev.segno.test.durable.Fixtures.ASK;
            import dev.segno.Expr;
            class Version {
              @dev.segno.direct.Durable("f") static Expr<String> f() {
                String way = ASK.perform("way").await();
                try {
                  if (way.contains("outer")) throw new IllegalStateException();
                } finally {
                  try {
                    if (way.contains("inner")) throw new IllegalStateException();
                  } finally {
                    ASK.perform("log").await("log");
                  }
                }
                return Expr.of(way);
              }
            }
            """);
    assertThat(Stream.of("none", "outer", "inner", "outer inner").map(way -> labelOf(version, way)))
        .containsExactly("log#end#end", "log#failed#end", "log#end#failed", "log#failed#failed");
  }

  @Test
  void aNewPlaceToGoOnIsRefusedUntilThePauseIsMoved() throws Throwable {
    String paused = leavingBy(false, List.of()).pausedInFinally("none");
    Flows today = leavingBy(false, List.of("continue")).flows;
    Path lock = folder.resolve("segno-flows.lock");
    leavingBy(false, List.of()).flows.checkLock(lock);
    Migration stray = Migration.ofFlow("g").movePause("log#loop2", "log#loop2:1/2");
    assertRefused(() -> today.toBuilder().migrate(stray).build().checkLock(lock))
        .contains("ofFlow(\"g\") is about no flow");
    assertRefused(() -> today.inspect(paused))
        .contains("no pause 'log#loop2'", "log#loop2:1/2", "where the method goes on");
    Migration move = Migration.ofFlow("f").movePause("log#loop2", "log#loop2:1/2");
    assertThat(result(today.toBuilder().migrate(move).build(), paused, "logged"))
        .isEqualTo(RESULTS.get("none"));
  }

  @Test
  void aFlowThatHasSucceededDoesNotEnterANewRetryLoop() throws Throwable {
    String method =
        """
        import static dev.segno.test.durable.Fixtures.ASK;
        import dev.segno.Expr;
        class Version {
          @dev.segno.direct.Durable("f") static Expr<String> f() {
            %s try { ASK.perform("pay").await("pay"); %s
            finally { ASK.perform("log").await("log"); }
            return Expr.of("paid once");
          }
        }
        """;
    String paused = compile(false, method.formatted("", "}")).pausedInFinally("paid");
    Version retrying =
        compile(false, method.formatted("while (true)", "break; } catch (Exception again) {}"));
    assertThat(result(retrying.flows, paused, "logged")).isEqualTo("paid once");
  }
}

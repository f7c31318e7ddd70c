package dev.segno.test.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.examples.Launcher;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExamplesTest {
  private static String launch(String... arguments) {
    return Output.of(() -> Launcher.main(arguments));
  }

  /** For the paths that end in {@code System.exit}. */
  private static String launchInItsOwnJvm(int status, String... arguments) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), "-Dsegno.home=.."));
    command.add(Launcher.class.getName());
    command.addAll(List.of(arguments));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(printed).isEqualTo(status);
    return printed.replace(File.separatorChar, '/');
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "same-fringe",
        "queens",
        "scheduler",
        "time-slices",
        "parser",
        "injection",
        "profiler",
        "permissions",
        "contracts",
        "repl",
        "stepper"
      })
  void anExamplePrintsItsExpectedOutput(String name) throws IOException {
    Path expected = Path.of("src/test/resources/examples", name + ".txt");
    assertThat(launch(name)).isEqualToNormalizingNewlines(Files.readString(expected));
  }

  @Test
  void theSearchLooksAtTheProjectsOwnSourcesByDefault() throws Exception {
    List<String> lines = launchInItsOwnJvm(0, "search").lines().toList();
    assertThat(lines.subList(0, 10))
        .allMatch(line -> line.matches("\\.\\./api/src/main/java/.*\\.java:\\d+: .*Generator.*"));
    assertThat(lines.get(10)).startsWith("search: 10 matches");
  }

  @Test
  void aWrongNameListsTheRightOnes() throws Exception {
    assertThat(launchInItsOwnJvm(2, "kings")).contains("no example named 'kings'", "queens");
  }

  @Test
  void theManualDescribesEveryExample() throws IOException {
    List<String> mentions =
        launch().lines().skip(1).map(line -> "| `" + line.strip().split(" ")[0]).toList();
    assertThat(Files.readString(Path.of("../docs/examples.md"))).contains(mentions);
  }

  @Test
  void theReplReadsItsInputAndSurvivesOneThatIsNestedTooDeeply() {
    String input = "jump 1\n\n" + "+ 1 ".repeat(200_000) + "1\n1 2\n\u001b[2J\n+ 2 2\n";
    InputStream original = System.in;
    System.setIn(new ByteArrayInputStream(input.getBytes(UTF_8)));
    try {
      assertThat(launch("repl", "-").lines())
          .satisfiesExactly(
              line -> assertThat(line).contains("nowhere to jump to"),
              line -> assertThat(line).contains("more than 100000 frames deep"),
              line -> assertThat(line).contains("'2' is one operand too many"),
              line -> assertThat(line).contains("'\\u001b[2J' is neither an integer"),
              line -> assertThat(line).isEqualTo("4"));
    } finally {
      System.setIn(original);
    }
  }
}

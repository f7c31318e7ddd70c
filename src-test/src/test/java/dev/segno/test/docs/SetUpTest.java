package dev.segno.test.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.segno.test.direct.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The set-up stands in docs/build-tools.md, whose blocks the scripts in src-test build and run.
 * Whatever repeats a part of it must repeat it exactly.
 */
class SetUpTest {
  private static final Path MANUAL = Path.of("../docs/build-tools.md");

  private static final Pattern VERSION_OF_AN_ARTIFACT =
      Pattern.compile("\\bsegno[a-z-]*(?:[:-]|</artifactId>\\s*<version>)(\\d+\\.\\d+\\.\\d+)");

  @Test
  void everyArtifactThatAPageNamesHasTheVersionOfTheBuild() throws IOException {
    String version = versionsIn(Path.of("../pom.xml")).get(0);
    assertThat(versionsIn(MANUAL)).isNotEmpty();
    for (Page page : Page.all()) {
      if (!page.file().endsWith("CHANGELOG.md")) {
        assertThat(versionsIn(page.file())).as("%s", page).isSubsetOf(version);
      }
    }
  }

  @Test
  void aBlockOnAnotherPageThatSetsUpWeavingIsTakenFromTheManual() throws IOException {
    List<String> manual = lines(Files.readString(MANUAL));
    for (Page page : Page.all()) {
      for (Page.Block block : page.blocks()) {
        if (block.text().matches("(?s).*(>segno-maven-plugin<|:segno-weaver:).*")) {
          assertThat(manual)
              .as("%s:%d", page, block.line())
              .containsSubsequence(lines(block.text()));
        }
      }
    }
  }

  @Test
  void anUnwovenAwaitShowsAllThreeWaysAsTheManualHasThem(@TempDir Path folder) throws Exception {
    Class<?> unwoven =
        new Project(folder)
            .compile("class Raw { static Object f() { return dev.segno.Expr.unit().await(); } }")
            .load("Raw");
    String message = catchThrowable(() -> Project.call(unwoven, "f")).getMessage();
    List<String> setUp = message.lines().filter(line -> line.startsWith("  ")).toList();
    assertThat(String.join("\n", setUp))
        .contains("segno-maven-plugin", "annotationProcessor", "-javaagent:");
    assertThat(Files.readString(MANUAL)).contains(setUp.stream().map(String::strip).toList());
  }

  private static List<String> versionsIn(Path file) throws IOException {
    return VERSION_OF_AN_ARTIFACT
        .matcher(Files.readString(file))
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  private static List<String> lines(String text) {
    return text.lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
  }
}

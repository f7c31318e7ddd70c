package dev.segno.test.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.segno.test.direct.Project;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Each java block of the manual is a whole file, and the text block after it is its output. The
 * blocks are compiled together, so their classes need different names.
 */
class ManualTest {
  private static final Pattern CLASS_NAME =
      Pattern.compile("^public (?:final )?class (\\w+)", Pattern.MULTILINE);

  private record Program(Page page, Page.Block source, String className, String output) {}

  @TestFactory
  Stream<DynamicTest> everyProgramPrintsWhatItsPageSays(@TempDir Path folder) throws Exception {
    List<Program> programs = new ArrayList<>();
    for (Page page : Page.all()) {
      programs.addAll(programsOf(page));
    }
    assertThat(programs).isNotEmpty().extracting(Program::className).doesNotHaveDuplicates();
    String[] sources = programs.stream().map(it -> it.source().text()).toArray(String[]::new);
    Project project = new Project(folder).compile(sources).weave();
    return programs.stream()
        .map(it -> dynamicTest(it.page() + ": " + it.className(), () -> check(it, project)));
  }

  private static List<Program> programsOf(Page page) {
    List<Program> programs = new ArrayList<>();
    List<Page.Block> blocks = page.blocks();
    for (int at = 0; at < blocks.size(); at++) {
      Page.Block block = blocks.get(at);
      if (block.language().equals("java")) {
        Matcher name = CLASS_NAME.matcher(block.text());
        assertThat(name.find()).as("%s:%d has a public class", page, block.line()).isTrue();
        assertThat(at + 1 < blocks.size() && blocks.get(at + 1).language().equals("text"))
            .as("%s:%d is followed by a text block with its output", page, block.line())
            .isTrue();
        programs.add(new Program(page, block, name.group(1), blocks.get(at + 1).text()));
      }
    }
    return programs;
  }

  private static void check(Program program, Project project) {
    String printed =
        assertTimeoutPreemptively(
            Duration.ofMinutes(2), () -> project.outputOf(program.className()));
    assertThat(printed)
        .as("%s:%d", program.page(), program.source().line())
        .isEqualTo(program.output());
  }
}

package dev.segno.test.docs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.segno.test.examples.Output;
import dev.segno.weaver.Weave;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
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
    Path classes = compile(programs, folder);
    return programs.stream()
        .map(it -> dynamicTest(it.page() + ": " + it.className(), () -> check(it, classes)));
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

  private static Path compile(List<Program> programs, Path folder) throws Exception {
    Path classes = Files.createDirectory(folder.resolve("classes"));
    List<String> arguments =
        new ArrayList<>(List.of("-g", "-proc:none", "-encoding", "UTF-8", "--release", "17"));
    arguments.addAll(List.of("-cp", System.getProperty("java.class.path"), "-d", "" + classes));
    for (Program program : programs) {
      // A folder named after the page lets the compiler's messages name it.
      Path home = Files.createDirectories(folder.resolve(program.page().toString()));
      Path file = home.resolve(program.className() + ".java");
      arguments.add(Files.writeString(file, program.source().text()).toString());
    }
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, messages, messages, arguments.toArray(String[]::new));
    assertThat(status).as(messages.toString(UTF_8)).isZero();
    Weave.folder(classes);
    return classes;
  }

  private static void check(Program program, Path classes) throws IOException {
    URL[] path = {classes.toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(path, ManualTest.class.getClassLoader())) {
      String printed =
          Output.of(
              () ->
                  loader
                      .loadClass(program.className())
                      .getMethod("main", String[].class)
                      .invoke(null, (Object) new String[0]));
      assertThat(printed)
          .as("%s:%d", program.page(), program.source().line())
          .isEqualTo(program.output());
    }
  }
}

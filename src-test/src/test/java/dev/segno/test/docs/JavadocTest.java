package dev.segno.test.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.segno.Expr;
import dev.segno.test.direct.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles and weaves every example in the public Javadoc, and runs those that state a result.
 * {@link JavadocExample} says how an example is written.
 */
class JavadocTest {
  private static final Path API = Path.of("../api");
  private static final Path EXTRAS = Path.of("../extras");
  private static final String SOURCES = "src/main/java";
  private static final Pattern PUBLIC_TYPE = Pattern.compile("^public ", Pattern.MULTILINE);
  private static final List<String> JDK_IMPORTS =
      List.of(
          "java.io.*",
          "java.nio.file.*",
          "java.time.*",
          "java.util.*",
          "java.util.concurrent.*",
          "java.util.concurrent.atomic.*",
          "java.util.function.*",
          "java.util.stream.*");

  @TestFactory
  Stream<DynamicTest> everyExampleCompilesAndGivesWhatItSays(@TempDir Path folder)
      throws IOException {
    List<Path> modules = new ArrayList<>(List.of(API));
    if (Files.isDirectory(EXTRAS)) {
      try (Stream<Path> extras = Files.list(EXTRAS)) {
        extras.filter(it -> Files.isDirectory(it.resolve(SOURCES))).sorted().forEach(modules::add);
      }
    }
    return modules.stream()
        .map(
            module ->
                dynamicTest(
                    module.getFileName().toString(),
                    () -> check(module, folder.resolve(module.getFileName()))));
  }

  @Test
  void anExampleThatIsWrongFails(@TempDir Path folder) throws IOException {
    Path sources = Files.createDirectories(folder.resolve(SOURCES));
    String comment = "/**\n * <pre>{@code\n * %s\n * }</pre>\n */";
    Path file = sources.resolve("package-info.java");
    Files.writeString(file, comment.formatted("Expr.of(missing).run();"));
    assertThatThrownBy(() -> check(folder, folder.resolve("a"))).hasMessageContaining("missing");
    Files.writeString(file, comment.formatted("Expr.of(1)\n *     .run(); // => 2"));
    assertThatThrownBy(() -> check(folder, folder.resolve("b")))
        .hasRootCauseMessage("the example says 2, but gives 1");
  }

  private static void check(Path module, Path output) throws Exception {
    List<JavadocExample> examples = new ArrayList<>();
    for (Path file : publicSources(module)) {
      examples.addAll(JavadocExample.in(file));
    }
    assertThat(examples).as("the examples of %s", module).isNotEmpty();
    List<String> imports = new ArrayList<>(JDK_IMPORTS);
    imports.addAll(publicTypes(API));
    imports.addAll(publicTypes(module));
    String[] classes = examples.stream().map(it -> it.asClass(imports)).toArray(String[]::new);
    Project project = new Project(output).compile(classes).weave();
    assertTimeoutPreemptively(
        Duration.ofMinutes(2),
        () ->
            examples.stream().filter(JavadocExample::makesClaims).forEach(it -> run(it, project)));
  }

  private static void run(JavadocExample example, Project project) {
    try {
      ((Expr<?>) Project.call(project.load(example.className()), "example")).run();
    } catch (Throwable failure) {
      throw new AssertionError(example.file() + ":" + example.line() + ": " + failure, failure);
    }
  }

  private static List<Path> publicSources(Path module) throws IOException {
    List<Path> found = new ArrayList<>();
    Path root = module.resolve(SOURCES);
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.filter(it -> it.toString().endsWith(".java")).sorted().toList()) {
        if (!root.relativize(file).toString().contains("internal")
            && (file.endsWith("package-info.java")
                || PUBLIC_TYPE.matcher(Files.readString(file)).find())) {
          found.add(file);
        }
      }
    }
    return found;
  }

  private static List<String> publicTypes(Path module) throws IOException {
    return publicSources(module).stream()
        .filter(file -> !file.endsWith("package-info.java"))
        .map(file -> module.resolve(SOURCES).relativize(file).toString())
        .map(name -> name.replaceAll("\\.java$", "").replaceAll("[/\\\\]", "."))
        .toList();
  }
}

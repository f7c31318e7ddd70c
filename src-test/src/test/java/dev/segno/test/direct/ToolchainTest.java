package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.weaver.Weave;
import dev.segno.weaver.WeavingException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.w3c.dom.Document;

/** How weaving fits into a build. */
class ToolchainTest {
  private static final String COUNTER =
      """
      import dev.segno.Expr;
      public class Counter {
        static int started;
        static Expr<Integer> sum(int n) {
          started++;
          int total = 0;
          for (int i = 1; i <= n; i++) {
            total += Expr.of(i).await();
          }
          return Expr.of(total);
        }
        static Expr<Integer> twice() {
          return Expr.of(2 * sum(3).await());
        }
        public static void main(String[] args) {
          System.out.println(sum(3).run());
        }
      }
      """;

  @TempDir Path folder;

  @Test
  void directProgramPrintsItsOutput() throws Throwable {
    String source;
    try (InputStream file = getClass().getResourceAsStream("/direct/Direct.java")) {
      source = new String(file.readAllBytes(), StandardCharsets.UTF_8);
    }
    String expected = source.substring(source.indexOf("/* Output:\n") + 11, source.indexOf("*/"));
    assertThat(new Project(folder).compile(source).weave().outputOf("Direct")).isEqualTo(expected);
  }

  @Test
  void unwovenAwaitThrowsAtOnceAndShowsThePluginBlock() throws Exception {
    Class<?> counter = new Project(folder).compile(COUNTER).load("Counter");
    assertThatThrownBy(() -> Project.call(counter, "sum", 3))
        .isInstanceOf(ControlException.class)
        .hasMessageContainingAll(
            "Counter.sum(Counter.java:8)",
            "<artifactId>segno-maven-plugin</artifactId>",
            "<goal>weave</goal>");
    var started = counter.getDeclaredField("started");
    started.setAccessible(true);
    assertThat(started.get(null)).isEqualTo(1);
  }

  @Test
  void weavingTwiceChangesNothing() throws Exception {
    new Project(folder).compile(COUNTER);
    assertThat(Weave.folder(folder)).isEqualTo(1);
    Map<String, String> woven = contents();
    assertThat(Weave.folder(folder)).isZero();
    assertThat(contents()).isEqualTo(woven);
  }

  @Test
  void theSameSourceGivesTheSameBytes() throws Exception {
    Project project = new Project(folder).compile(COUNTER).weave();
    Map<String, String> first = contents();
    project.compile(COUNTER).weave();
    assertThat(contents()).isEqualTo(first);
  }

  @Test
  void recompiledClassIsWovenAgainAndLeavesNothingStale() throws Throwable {
    String other = COUNTER.replace("Counter", "Other");
    Project project = new Project(folder).compile(COUNTER, other).weave();
    project.compile(COUNTER.replace("2 * sum(3).await()", "0").replace("+=", "-="));
    assertThat(Weave.folder(folder)).isEqualTo(1);
    assertThat(project.outputOf("Counter") + project.outputOf("Other")).isEqualTo("-6\n6\n");

    Files.delete(folder.resolve("Other.class"));
    project.weave();
    assertThat(contents()).containsOnlyKeys("Counter.class", "Counter$$Segno$0.class");
  }

  @Test
  void classesWithoutAwaitStayByteForByte() throws Exception {
    Project project =
        new Project(folder)
            .compile(
                COUNTER,
                "class Fluent { Object f() { return dev.segno.Expr.of(1).map(n -> n); } }",
                "class Latch { void f(java.util.concurrent.CountDownLatch l) throws Exception {"
                    + " l.await(); dev.segno.Expr.unit().run(); } }");
    Map<String, String> before = contents();
    before.remove("Counter.class");
    project.weave();
    assertThat(contents()).containsAllEntriesOf(before);
  }

  @Test
  void oneProblemLeavesEveryFileUntouched() throws Exception {
    Project project =
        new Project(folder)
            .compile(COUNTER, "class Wrong { int f() { return Counter.sum(1).await(); } }");
    Map<String, String> before = contents();
    assertThatThrownBy(project::weave).isInstanceOf(WeavingException.class);
    assertThat(contents()).isEqualTo(before);
  }

  @Test
  void weavingNeedsNoOtherClass() throws Exception {
    Project project =
        new Project(folder)
            .compile(
                "class Base {} class Left extends Base {} class Right extends Base {}",
                """
                class Uses extends Base {
                  static { if (true) throw new AssertionError("initialized"); }
                  dev.segno.Expr<Object> pick(boolean left) {
                    var either = left ? new Left() : new Right();
                    dev.segno.Expr.unit().await();
                    return dev.segno.Expr.of(either);
                  }
                }
                """);
    for (String name : List.of("Base", "Left", "Right")) {
      Files.delete(folder.resolve(name + ".class"));
    }
    project.weave();
    assertThat(contents()).containsOnlyKeys("Uses.class", "Uses$$Segno$0.class");
  }

  @Test
  void valuesOfATypeThatTheMethodCannotNameSurviveAnAwait() throws Throwable {
    Project project =
        new Project(folder)
            .compile(
                """
                package library;
                class Secret {}
                public class Vault {
                  public static Secret make() { return new Secret(); }
                  public static String show(Secret a, Secret b, int n) { return (a == b) + "" + n; }
                }
                """,
                """
                import dev.segno.Expr;
                import library.Vault;
                class User {
                  static Expr<String> use() {
                    var secret = Vault.make();
                    return Expr.of(Vault.show(secret, secret, Expr.of(1).map(n -> n).await()));
                  }
                }
                """);
    assertThat(((Expr<?>) Project.call(project.weave().load("User"), "use")).run())
        .isEqualTo("true1");
  }

  @Test
  void nestsRecordsSealedTypesAndAnnotationsSurvive() throws Throwable {
    Project project =
        new Project(folder)
            .compile(
                List.of("-parameters"),
                """
                import dev.segno.Expr;
                public sealed interface Shape {
                  private Expr<Integer> one() { return Expr.of(Expr.of(1).await()); }
                  record Square(int side) implements Shape {
                    @Deprecated
                    public <T> Expr<Integer> area(T unit) {
                      return Expr.of(side * side * ((Shape) this).one().await());
                    }
                  }
                  static void main(String[] args) throws Exception {
                    var area = Square.class.getMethod("area", Object.class);
                    System.out.println(java.util.List.of(new Square(3).area("cm").run(),
                        Shape.class.isSealed(), Square.class.getRecordComponents()[0],
                        Square.class.getNestHost(), area.isAnnotationPresent(Deprecated.class),
                        area.getParameters()[0]));
                  }
                }
                """);
    assertThat(project.weave().outputOf("Shape"))
        .isEqualTo("[9, true, int side, interface Shape, true, T unit]\n");
  }

  @Test
  void unknownClassVersionNamesTheClassAndTheRemedy() throws Exception {
    Project project = new Project(folder).compile(COUNTER);
    byte[] bytes = Files.readAllBytes(folder.resolve("Counter.class"));
    bytes[7] = 120;
    Files.write(folder.resolve("Counter.class"), bytes);
    assertThatThrownBy(project::weave)
        .hasMessageContainingAll("Counter.class", "version 120", "add org.ow2.asm:asm");
  }

  @Test
  void truncatedClassFileIsNamed() throws Exception {
    Project project = new Project(folder).compile(COUNTER);
    byte[] bytes = Files.readAllBytes(folder.resolve("Counter.class"));
    Files.write(folder.resolve("Counter.class"), Arrays.copyOf(bytes, bytes.length - 90));
    assertThatThrownBy(project::weave)
        .hasMessage("Counter.class: this is not a valid class file. Delete it and compile again.");
  }

  @Test
  void outputThatWouldNotVerifyFailsTheBuild() throws Exception {
    Project project = new Project(folder).compile(COUNTER);
    changeFrames(frame -> frame.local.set(frame.local.size() - 1, Opcodes.FLOAT));
    Map<String, String> before = contents();
    assertThatThrownBy(project::weave)
        .hasMessageStartingWith("Counter.class: weaving does not give a valid class");
    assertThat(contents()).isEqualTo(before);
  }

  @Test
  void eclipseIsToldToRunBothGoalsOnEveryBuild() throws Exception {
    Path file =
        Path.of("../weaver/maven-plugin/src/main/resources")
            .resolve("META-INF/m2e/lifecycle-mapping-metadata.xml");
    Document metadata =
        DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(file.toFile());
    for (String goal : List.of("weave", "weave-tests")) {
      String query = "//pluginExecution[.//goal='%s']/action/execute/runOnIncremental";
      assertThat(XPathFactory.newInstance().newXPath().evaluate(query.formatted(goal), metadata))
          .isEqualTo("true");
    }
  }

  private void changeFrames(Consumer<FrameNode> change) throws IOException {
    Path file = folder.resolve("Counter.class");
    ClassNode node = new ClassNode();
    new ClassReader(Files.readAllBytes(file)).accept(node, ClassReader.EXPAND_FRAMES);
    node.methods.stream()
        .flatMap(method -> Stream.of(method.instructions.toArray()))
        .filter(FrameNode.class::isInstance)
        .forEach(frame -> change.accept((FrameNode) frame));
    ClassWriter writer = new ClassWriter(0);
    node.accept(writer);
    Files.write(file, writer.toByteArray());
  }

  private Map<String, String> contents() throws IOException {
    Map<String, String> contents = new TreeMap<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        contents.put(
            file.getFileName().toString(), HexFormat.of().formatHex(Files.readAllBytes(file)));
      }
    }
    return contents;
  }
}

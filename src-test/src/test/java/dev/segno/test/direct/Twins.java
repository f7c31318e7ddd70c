package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.test.direct.Recorder.Mode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Compiles method bodies twice, woven and plain, and compares what the two do. A body has a {@link
 * Recorder} named {@code r} and an {@code int} named {@code x}, and these marks:
 *
 * <pre>
 * «e»      the value of e, awaited
 * ‹e›      the same for an int, which may fail
 * ⟦e⟧      the result e, after "return"
 * ⟪block⟫  the result of a nested lambda, awaited
 * </pre>
 */
final class Twins {
  private static final String HEADER =
      """
      import dev.segno.Expr;
      import dev.segno.test.direct.Recorder;
      import dev.segno.test.direct.Recorder.Box;
      import dev.segno.test.direct.Recorder.Checked;
      import java.util.List;
      """;

  /** Copies of nested finally blocks can multiply a method's awaits until it passes 64 KiB. */
  private static final int MOST_AWAITS = 150;

  private final List<String> bodies;
  private final Class<?> woven;
  private final Class<?> plain;

  Twins(Path folder, List<String> options, List<String> bodies) throws Exception {
    this.bodies = bodies;
    Project project = new Project(folder).compile(options, source(true), source(false));
    dropOversized(folder.resolve("Woven.class"));
    woven = project.weave().load("Woven");
    plain = project.load("Plain");
  }

  /** Whether a method was small enough to be woven. */
  boolean has(int method) {
    return Stream.of(woven.getDeclaredMethods()).anyMatch(it -> it.getName().equals("m" + method));
  }

  /** Compares results and events, with and without pauses. Gives the number of awaits passed. */
  int compare(int method, int input) {
    Recorder expected = runPlain(method, input, 0);
    for (Mode mode : Mode.values()) {
      assertThat(runWoven(method, input, mode, 0).events)
          .as("%s, x = %d, in:%n%s", mode, input, bodies.get(method))
          .isEqualTo(expected.events);
    }
    return expected.awaits;
  }

  /** Compares an abort at some await with a throwable that no catch clause takes. */
  void compareAborted(int method, int input, int await) {
    List<String> expected = runPlain(method, input, await).events;
    List<String> actual = runWoven(method, input, Mode.PAUSED, await).events;
    assertThat(actual.subList(0, actual.size() - 1))
        .as("aborted at await %d, x = %d, in:%n%s", await, input, bodies.get(method))
        .isEqualTo(expected.subList(0, expected.size() - 1));
  }

  private static void dropOversized(Path file) throws IOException {
    ClassNode node = new ClassNode();
    new ClassReader(Files.readAllBytes(file)).accept(node, 0);
    node.methods.removeIf(
        method ->
            Stream.of(method.instructions.toArray())
                    .filter(it -> it instanceof MethodInsnNode call && call.name.equals("await"))
                    .count()
                > MOST_AWAITS);
    ClassWriter writer = new ClassWriter(0);
    node.accept(writer);
    Files.write(file, writer.toByteArray());
  }

  private Recorder runPlain(int method, int input, int abortAt) {
    Recorder recorder = new Recorder(Mode.STRAIGHT, abortAt);
    try {
      recorder.log("returned " + Project.call(plain, "m" + method, recorder, input));
    } catch (Throwable failure) {
      recorder.log("threw " + recorder.describe(failure));
    }
    return recorder;
  }

  private Recorder runWoven(int method, int input, Mode mode, int abortAt) {
    Recorder recorder = new Recorder(mode, abortAt);
    try {
      Expr<?> program = (Expr<?>) Project.call(woven, "m" + method, recorder, input);
      recorder.log("returned " + recorder.finish(program.map(result -> result)));
    } catch (Throwable failure) {
      recorder.log("threw " + recorder.describe(failure));
    }
    return recorder;
  }

  private String source(boolean isWoven) {
    StringBuilder text = new StringBuilder(HEADER);
    text.append(isWoven ? "class Woven {\n" : "class Plain {\n");
    for (int i = 0; i < bodies.size(); i++) {
      text.append(
          "static %s m%d(Recorder r, int x) throws Exception {\n%s}\n"
              .formatted(isWoven ? "Expr<Object>" : "Object", i, bodies.get(i)));
    }
    return text.append("}\n")
        .toString()
        .replace("«", isWoven ? "r.later(" : "r.at(")
        .replace("‹", isWoven ? "r.riskyLater(" : "r.riskyNow(")
        .replace("⟪", isWoven ? "Expr.<Object>defer(() -> {" : "r.<Object>inside(() -> {")
        .replace("⟦", isWoven ? "Expr.<Object>of(" : "(")
        .replace("»", isWoven ? ").await()" : ").get()")
        .replace("›", isWoven ? ").await().intValue()" : ")")
        .replace("⟫", isWoven ? "}).await()" : "})")
        .replace("⟧", ")");
  }
}

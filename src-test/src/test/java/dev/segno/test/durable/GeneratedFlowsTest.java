package dev.segno.test.durable;

import static dev.segno.test.durable.Fixtures.ASK;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.durable.Flows;
import dev.segno.test.direct.Project;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A random method that is stored at every pause asks the same questions, and ends in the same way,
 * as its twin in plain Java. The properties {@code segno.flows.seed} and {@code
 * segno.flows.methods} give a longer run.
 */
class GeneratedFlowsTest {
  private static final int METHODS = Integer.getInteger("segno.flows.methods", 20);
  private static final int DIALOGUES = 6;
  private static final String METHOD =
      """
      %s {
        String text = null;
        long number = 1;
        List<String> seen = new ArrayList<>();
        Collection<String> alias = seen;
        %s
        return RESULT(text + number + seen);
      }
      """;

  private final Random random = new Random(Long.getLong("segno.flows.seed", 17));
  private int names;

  private String ask() {
    return "QUESTION(" + names++ + ")";
  }

  /** Each statement may complete, so the compiler finds no code unreachable. */
  private String block(int depth, boolean inLoop) {
    return statement(depth, inLoop) + (random.nextBoolean() ? "\n" + statement(depth, inLoop) : "");
  }

  private String statement(int depth, boolean inLoop) {
    String name = "v" + names++;
    String when = "if (" + ask() + ".equals(\"a\")) ";
    return switch (random.nextInt(depth == 0 ? 7 : 21)) {
      case 0 -> "text = " + ask() + ";";
      case 1 -> "alias.add(text + " + ask() + ");";
      case 2 -> "number = number * 3 + " + ask() + ".charAt(0);";
      case 3 -> "boolean %s = number %% 2 == 0; seen.add(%s + %1$s);".formatted(name, ask());
      case 4 -> when + "return RESULT(\"" + name + "\" + seen);";
      case 5 -> when + "throw new IllegalArgumentException(\"" + name + "\");";
      case 6 -> when + (inLoop ? random.nextBoolean() ? "break;" : "continue;" : "text = null;");
      case 7 -> when + "{ " + block(depth - 1, inLoop) + " }";
      case 8 -> loop("String " + name + " : List.of(\"x\", \"y\")", name, depth);
      case 9 -> loop("char " + name + " : new char[] {'p', 'q'}", name, depth);
      case 10 -> loop("int %s = 0; %1$s < 2; %1$s++".formatted(name), name, depth);
      case 11 ->
          loop("String " + name + " : (Iterable<String>) List.of(\"i\", \"j\")", name, depth);
      case 12 ->
          "try (Guard %s = new Guard(seen)) { %s }".formatted(name, block(depth - 1, inLoop));
      case 13 -> "switch (%s) { case \"a\": %s }".formatted(ask(), block(depth - 1, inLoop));
      case 14 ->
          "try { %s } catch (IllegalStateException %s) { %s } finally { %s }"
              .formatted(
                  block(depth - 1, inLoop),
                  name,
                  statement(0, inLoop),
                  statement(depth - 1, inLoop));
      case 15, 16 ->
          "try { %s } catch (%s %s) { %s seen.add(%3$s.toString()); }"
              .formatted(
                  block(depth - 1, inLoop),
                  random.nextBoolean() ? "IllegalStateException" : "RuntimeException",
                  name,
                  block(depth - 1, inLoop));
      default ->
          "try { %s } finally { %s }"
              .formatted(block(depth - 1, inLoop), statement(depth - 1, inLoop));
    };
  }

  private String loop(String header, String variable, int depth) {
    return "for (%s) { %s seen.add(\"\" + %s); }"
        .formatted(header, block(depth - 1, true), variable);
  }

  private static String twins(int number, String body) {
    String durable = "@Durable(\"m%d\") static Expr<String> m%1$d()".formatted(number);
    String plain = "static String plain%d(UnaryOperator<String> user)".formatted(number);
    return METHOD
            .formatted(durable, body)
            .replaceAll("QUESTION\\((\\d+)\\)", "ASK.perform(\"$1\").await(\"$1\")")
            .replace("RESULT", "Expr.of")
        + METHOD
            .formatted(plain, body)
            .replaceAll("QUESTION\\((\\d+)\\)", "user.apply(\"$1\")")
            .replace("RESULT", "");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStoredFlowDoesWhatPlainJavaDoes(boolean byEclipse, @TempDir Path folder) throws Throwable {
    List<String> methods = new ArrayList<>();
    for (int number = 0; number < METHODS; number++) {
      methods.add(twins(number, block(3, false)));
    }
    String source =
        """
        import static dev.segno.test.durable.Fixtures.ASK;
        import dev.segno.Expr;
        import dev.segno.direct.Durable;
        import java.util.*;
        import java.util.function.UnaryOperator;
        class Generated {
          record Guard(List<String> seen) implements AutoCloseable {
            public void close() { seen.add("closed"); }
          }
        """
            + String.join("", methods)
            + "}";
    Project project = new Project(folder);
    Class<?> generated =
        (byEclipse ? project.compileWithEclipse(source) : project.compile(source))
            .weave()
            .load("Generated");
    Flows flows =
        Fixtures.builder().flowsIn(generated).types(generated.getDeclaredClasses()).build();
    for (int number = 0; number < METHODS; number++) {
      for (int dialogue = 0; dialogue < DIALOGUES; dialogue++) {
        long seed = random.nextLong();
        User plain = new User(seed);
        User stored = new User(seed);
        String name = "plain" + number;
        Expr<?> flow = (Expr<?>) Project.call(generated, "m" + number);
        plain.noteEndOf(() -> Project.call(generated, name, plain));
        stored.noteEndOf(() -> converse(flows, flow, stored));
        assertThat(stored.log).as(methods.get(number)).isEqualTo(plain.log);
      }
    }
    Path lock = folder.resolve("segno-flows.lock");
    flows.checkLock(lock);
    flows.checkLock(lock); // Unchanged code passes its own lock.
  }

  private static Object converse(Flows flows, Expr<?> flow, User user) {
    Flows.Outcome<?> outcome = flows.start(flow);
    while (outcome instanceof Flows.Paused<?> paused) {
      String answer = user.answerOrNull((String) paused.argument());
      outcome =
          answer == null
              ? flows.fail(paused.stored(), new IllegalStateException((String) paused.argument()))
              : flows.resume(paused.stored(), ASK, answer);
    }
    return ((Flows.Done<?>) outcome).value();
  }

  private interface Dialogue {
    Object run() throws Throwable;
  }

  /** Answers at random, and sometimes fails instead. */
  private static final class User implements UnaryOperator<String> {
    final List<Object> log = new ArrayList<>();
    private final Random random;

    User(long seed) {
      random = new Random(seed);
    }

    String answerOrNull(String question) {
      log.add(question);
      return random.nextInt(7) == 0 ? null : random.nextBoolean() ? "a" : "b";
    }

    @Override
    public String apply(String question) {
      String answer = answerOrNull(question);
      if (answer == null) {
        throw new IllegalStateException(question);
      }
      return answer;
    }

    void noteEndOf(Dialogue dialogue) throws Throwable {
      try {
        log.add(dialogue.run());
      } catch (IllegalStateException | IllegalArgumentException failure) {
        log.add(failure.toString());
      }
    }
  }
}

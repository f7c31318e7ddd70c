package dev.segno.test.programs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The programs that fix the API by example print exactly their recorded output. */
class ProgramsTest {
  @ParameterizedTest
  @ValueSource(
      classes = {
        Generators.class,
        Pages.class,
        Bindings.class,
        Effects.class,
        Prompts.class,
        Concurrency.class,
        Calls.class,
        Spans.class
      })
  void printsItsOutput(Class<?> program) throws Exception {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream original = System.out;
    System.setOut(new PrintStream(printed, true, StandardCharsets.UTF_8));
    try {
      program.getMethod("main", String[].class).invoke(null, (Object) new String[0]);
    } finally {
      System.setOut(original);
    }

    try (InputStream expected =
        program.getResourceAsStream("/programs/" + program.getSimpleName() + ".txt")) {
      assertThat(printed.toString(StandardCharsets.UTF_8))
          .isEqualToNormalizingNewlines(
              new String(expected.readAllBytes(), StandardCharsets.UTF_8));
    }
  }
}

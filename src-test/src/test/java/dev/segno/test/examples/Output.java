package dev.segno.test.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import org.junit.jupiter.api.function.Executable;

/** Collects what a program prints. */
public final class Output {
  /** Only so that a program that hangs fails its test. */
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private Output() {}

  /** What {@code program} writes to {@code System.out}, with Unix line ends. */
  public static String of(Executable program) {
    PrintStream original = System.out;
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    System.setOut(new PrintStream(bytes, true, UTF_8));
    try {
      assertTimeoutPreemptively(PATIENCE, program);
    } finally {
      System.setOut(original);
    }
    return text(bytes);
  }

  static String text(ByteArrayOutputStream bytes) {
    return bytes.toString(UTF_8).replace(System.lineSeparator(), "\n");
  }
}

package dev.segno.test.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** A child JVM with a 64 MiB heap, which runs the named cases of one file in one way. */
final class SmallHeap implements AutoCloseable {
  private final Process child;
  private final PrintStream names;
  private final BufferedReader observations;

  SmallHeap(Way way, Path file) throws IOException {
    child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx64m",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                SmallHeap.class.getName(),
                way.toString(),
                file.toString())
            .redirectErrorStream(true)
            .start();
    names = new PrintStream(child.getOutputStream(), true, UTF_8);
    observations = child.inputReader(UTF_8);
  }

  /** The printed {@link Observation} of a case, or of what went wrong. */
  String observe(Case given) throws IOException {
    names.println(given.name());
    String line = observations.readLine();
    return line == null ? "the child JVM has died" : line;
  }

  @Override
  public void close() {
    child.destroyForcibly();
  }

  /** Answers each name on the standard input with one line. */
  public static void main(String[] args) {
    Way way = Ways.all().stream().filter(w -> w.toString().equals(args[0])).findAny().orElseThrow();
    Map<String, Case> cases = new HashMap<>();
    Case.inFile(Path.of(args[1])).forEach(given -> cases.put(given.name(), given));
    new BufferedReader(new InputStreamReader(System.in, UTF_8))
        .lines()
        .forEach(name -> System.out.println(report(way, cases.get(name))));
  }

  private static String report(Way way, Case given) {
    String report;
    try {
      report = way.observe(given.program()).toString();
    } catch (RuntimeException | VirtualMachineError failure) {
      report = failure.toString();
    }
    return oneLine(report);
  }

  static String oneLine(String text) {
    return text.replace("\n", "\\n").replace("\r", "\\r");
  }
}

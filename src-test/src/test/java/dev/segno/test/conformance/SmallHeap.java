package dev.segno.test.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A child JVM with a 64 MiB heap, which runs the cases of one file in one way. */
final class SmallHeap implements AutoCloseable {
  private static final String REPORT = "case: ";

  private final Process child;
  private final BufferedReader output;
  private final List<String> reports = new ArrayList<>();
  private final StringBuilder otherOutput = new StringBuilder();

  SmallHeap(Way way, Path file) {
    try {
      child =
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-Xmx64m",
                  "-Xms64m",
                  "-XX:+UseSerialGC",
                  "-cp",
                  System.getProperty("java.class.path"),
                  SmallHeap.class.getName(),
                  way.toString(),
                  file.toString())
              .redirectErrorStream(true)
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    output = child.inputReader(UTF_8);
  }

  /** Waits for the printed {@link Observation} of the file's case at {@code index}. */
  String observation(int index) throws IOException {
    while (reports.size() <= index) {
      String line = output.readLine();
      if (line == null) {
        return "the child JVM ended early: " + otherOutput;
      }
      if (line.startsWith(REPORT)) {
        reports.add(line.substring(REPORT.length()));
      } else {
        otherOutput.append(line).append('\n');
      }
    }
    return reports.get(index);
  }

  @Override
  public void close() {
    child.destroyForcibly();
  }

  /** Prints a line for each case, given the name of a way and a file. */
  public static void main(String[] args) {
    Way way = Ways.all().stream().filter(w -> w.toString().equals(args[0])).findAny().orElseThrow();
    for (Case given : Case.inFile(Path.of(args[1]))) {
      String report;
      try {
        report = way.observe(given.program()).toString();
      } catch (RuntimeException | VirtualMachineError failure) {
        report = failure.toString();
      }
      System.out.println(REPORT + oneLine(report));
    }
  }

  static String oneLine(String text) {
    return text.replace("\n", "\\n").replace("\r", "\\r");
  }
}

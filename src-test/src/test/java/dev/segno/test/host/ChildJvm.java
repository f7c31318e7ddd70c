package dev.segno.test.host;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs a main class in a JVM of its own, for what needs other flags or another class path. */
final class ChildJvm {
  private ChildJvm() {}

  /** The lines of standard output and error, with the class path entries that are {@code kept}. */
  static List<String> run(Class<?> main, Predicate<String> kept, String... flags)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(flags));
    command.add("-cp");
    command.add(
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(kept)
            .collect(Collectors.joining(File.pathSeparator)));
    command.add(main.getName());
    Path output = Files.createTempFile("child", ".txt");
    Process child =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      child.waitFor(3, TimeUnit.MINUTES);
      return Files.readAllLines(output);
    } finally {
      child.destroyForcibly().waitFor();
      Files.delete(output);
    }
  }
}

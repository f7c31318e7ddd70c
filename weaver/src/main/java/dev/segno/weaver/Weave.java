package dev.segno.weaver;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Weaves folders of class files in place. It is the entry point for builds other than Maven. */
public final class Weave {
  private static final String USAGE =
      """
      usage: java dev.segno.weaver.Weave FOLDER...
      Rewrites, in place, the classes under each FOLDER that call Expr.await().""";

  private static final String SUFFIX = ".class";
  private static final Pattern ACTIVATION_FILE =
      Pattern.compile("(.+)(" + Pattern.quote(ActivationClass.INFIX) + "\\d+)\\.class");

  private Weave() {}

  /** Weaves each folder. Exits with 1 if something cannot be woven, and 2 on a wrong argument. */
  public static void main(String[] args) {
    if (List.of(args).equals(List.of("--help"))) {
      System.out.println(USAGE);
      return;
    }
    List<String> wrong = Stream.of(args).filter(it -> !Files.isDirectory(Path.of(it))).toList();
    if (args.length == 0 || !wrong.isEmpty()) {
      wrong.forEach(argument -> System.err.println("not a folder: " + argument));
      System.err.println(USAGE);
      System.exit(2);
    }
    try {
      for (String argument : args) {
        folder(Path.of(argument));
      }
    } catch (WeavingException failure) {
      System.err.println(failure.getMessage());
      System.exit(1);
    } catch (IOException failure) {
      System.err.println("cannot read or write a class file: " + failure);
      System.exit(1);
    }
  }

  /**
   * Weaves the classes under {@code folder}, and gives how many it changed. Those that are woven
   * already stay as they are. If any class has a problem, no file is touched.
   */
  public static int folder(Path folder) throws IOException, WeavingException {
    Path root = folder.toRealPath();
    List<Problem> problems = new ArrayList<>();
    Map<Path, byte[]> output = new LinkedHashMap<>();
    List<Path> stale = new ArrayList<>();
    int woven = 0;
    for (Path file : classFiles(root)) {
      String name = file.getFileName().toString();
      Matcher activation = ACTIVATION_FILE.matcher(name);
      byte[] bytes = Files.readAllBytes(file);
      if (!activation.matches() || !ClassWeaver.mentions(bytes, Library.ACTIVATION)) {
        String stem = name.substring(0, name.length() - SUFFIX.length());
        ClassWeaver.Result result = ClassWeaver.weave(root.relativize(file).toString(), bytes);
        problems.addAll(result.problems());
        Map<String, byte[]> files = result.files();
        files.forEach((end, code) -> output.put(file.resolveSibling(stem + end + SUFFIX), code));
        woven += files.isEmpty() ? 0 : 1;
      } else if (!uses(file.resolveSibling(activation.group(1) + SUFFIX), activation.group(2))) {
        stale.add(file);
      }
    }
    if (problems.stream().anyMatch(Problem::isError)) {
      throw new WeavingException(problems);
    }
    for (Path file : stale) {
      Files.delete(file);
    }
    // A class comes after its activations, so that a run which is cut short can be repeated.
    for (Map.Entry<Path, byte[]> file : output.entrySet()) {
      replace(file.getKey(), file.getValue());
    }
    return woven;
  }

  private static List<Path> classFiles(Path root) throws IOException {
    try (Stream<Path> files = Files.walk(root)) {
      return files
          .filter(file -> file.toString().endsWith(SUFFIX) && Files.isRegularFile(file))
          .sorted()
          .toList();
    } catch (UncheckedIOException failure) {
      throw failure.getCause();
    }
  }

  /** A class that was compiled again, or deleted, leaves the classes of its activations behind. */
  private static boolean uses(Path host, String activation) throws IOException {
    return Files.exists(host) && ClassWeaver.mentions(Files.readAllBytes(host), activation + ";");
  }

  private static void replace(Path file, byte[] bytes) throws IOException {
    Path draft = file.resolveSibling(file.getFileName() + ".draft");
    try {
      Files.write(draft, bytes);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}

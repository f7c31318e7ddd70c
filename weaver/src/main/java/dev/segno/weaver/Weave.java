package dev.segno.weaver;

import static dev.segno.weaver.ClassFiles.SUFFIX;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Weaves folders of class files in place, for a build that can use neither the Maven plugin nor the
 * javac plugin.
 *
 * <pre>{@code
 * int changed = Weave.folder(Path.of("build/classes"));
 * }</pre>
 */
public final class Weave {
  private static final String USAGE =
      """
      usage: java dev.segno.weaver.Weave FOLDER...
      Rewrites, in place, the classes under each FOLDER that call Expr.await().""";

  private static final Pattern ACTIVATION_FILE =
      Pattern.compile("(.+)(" + Pattern.quote(ActivationClass.INFIX) + "\\d+)\\.class");

  private Weave() {}

  /**
   * Weaves each folder. Exits with 1 if something cannot be woven, and 2 on a wrong argument.
   *
   * @param args the folders, or {@code --help}
   */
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
   * Weaves the classes under a folder, and prints any warnings to {@code System.err}. Classes that
   * are woven already stay as they are.
   *
   * @param folder the root of a tree of class files
   * @return how many classes were changed
   * @throws IOException if a class file cannot be read or written
   * @throws WeavingException if any class has an error, in which case no file is touched
   */
  public static int folder(Path folder) throws IOException, WeavingException {
    return folder(folder, System.err::println);
  }

  /**
   * Weaves the classes under a folder, and passes on any warnings. Classes that are woven already
   * stay as they are.
   *
   * @param folder the root of a tree of class files
   * @param warnings takes each warning as one line, which starts with its source file
   * @return how many classes were changed
   * @throws IOException if a class file cannot be read or written
   * @throws WeavingException if any class has an error, in which case no file is touched
   */
  public static int folder(Path folder, Consumer<? super String> warnings)
      throws IOException, WeavingException {
    Path root = folder.toRealPath();
    List<Problem> problems = new ArrayList<>();
    Map<Path, ClassWeaver.Result> woven = new LinkedHashMap<>();
    List<Path> stale = new ArrayList<>();
    for (Path file : classFiles(root)) {
      Matcher activation = ACTIVATION_FILE.matcher(file.getFileName().toString());
      byte[] bytes = Files.readAllBytes(file);
      if (!activation.matches() || !ClassWeaver.mentions(bytes, Library.DIRECT_PACKAGE)) {
        ClassWeaver.Result result = ClassWeaver.weave(root.relativize(file).toString(), bytes);
        problems.addAll(result.problems());
        if (!result.files().isEmpty()) {
          woven.put(file, result);
        }
      } else if (!uses(file.resolveSibling(activation.group(1) + SUFFIX), activation.group(2))) {
        stale.add(file);
      }
    }
    problems.stream().filter(it -> !it.isError()).forEach(it -> warnings.accept(it.toString()));
    List<Problem> errors = problems.stream().filter(Problem::isError).toList();
    if (!errors.isEmpty()) {
      throw new WeavingException(errors);
    }
    for (Path file : stale) {
      Files.delete(file);
    }
    for (Map.Entry<Path, ClassWeaver.Result> host : woven.entrySet()) {
      ClassFiles.write(host.getKey(), host.getValue());
    }
    return woven.size();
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
}

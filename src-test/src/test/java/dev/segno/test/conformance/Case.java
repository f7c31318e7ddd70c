package dev.segno.test.conformance;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A program of the corpus, with what Racket made of it. */
public record Case(Path file, String name, Form program, Observation expected) {
  /** The corpus that comes with the tests. */
  public static Path bundledFolder() {
    try {
      return Path.of(Case.class.getResource("/conformance/README.md").toURI()).getParent();
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The cases of every {@code .scm} file in a folder, in the order of the file names. */
  public static List<Case> inFolder(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.toString().endsWith(".scm"))
          .sorted()
          .flatMap(file -> inFile(file).stream())
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException("cannot list the cases in " + folder.toAbsolutePath(), e);
    }
  }

  /** The cases of one file. */
  public static List<Case> inFile(Path file) {
    try {
      return DatumReader.readAll(Files.readString(file)).stream().map(c -> of(file, c)).toList();
    } catch (IOException | RuntimeException e) {
      throw new IllegalArgumentException("cannot read the cases of " + file + ": " + e, e);
    }
  }

  private static Case of(Path file, Object datum) {
    List<Object> parts = Data.items(datum);
    if (parts.size() != 5 || !new Symbol("case").equals(parts.get(0))) {
      throw new IllegalArgumentException(
          "expected (case NAME (program ...) OUTCOME (trace ...)), not " + Data.print(datum));
    }
    Form program = Desugarer.program(afterKeyword(parts.get(2)));
    List<String> trace = afterKeyword(parts.get(4)).stream().map(Data::print).toList();
    Observation expected = new Observation(new Outcome(Data.print(parts.get(3))), trace);
    return new Case(file, Data.print(parts.get(1)), program, expected);
  }

  private static List<Object> afterKeyword(Object list) {
    return Data.items(((Pair) list).cdr());
  }

  /** Whether it must also run in a small heap. */
  public boolean checksSpace() {
    return file.endsWith("space.scm");
  }

  @Override
  public String toString() {
    return name;
  }
}

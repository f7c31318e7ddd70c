package dev.segno.examples.search;

import static dev.segno.examples.search.Problem.Kind.BINARY;
import static dev.segno.examples.search.Problem.Kind.SEEN_BEFORE;
import static dev.segno.examples.search.Problem.Kind.UNREADABLE;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.effect.Effect;
import dev.segno.generator.Generator;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Every line under a folder, lazily. It prints nothing and decides nothing: its handlers do. */
final class Lines {
  static final Parameter<Options> OPTIONS = Parameter.of("options", Options.DEFAULTS);

  /** A text file is about to be read. */
  static final Effect<Path, Void> PROGRESS = Effect.named("progress");

  /** If the handler resumes, the walk goes on with what it can still read. */
  static final Effect<Problem, Void> PROBLEM = Effect.named("problem");

  record Line(Path file, long number, String text) {}

  private Lines() {}

  static Generator<Line> under(Path root) {
    return Generator.of(out -> out.yieldAll(walk(root, new HashSet<>())));
  }

  private static Generator<Line> walk(Path path, Set<Path> seenFolders) {
    return Generator.of(
        out -> {
          try {
            BasicFileAttributes entry = Files.readAttributes(path, BasicFileAttributes.class);
            if (entry.isRegularFile()) {
              read(path, out).await();
            } else if (!entry.isDirectory()) {
              // Opening a pipe could block for ever.
              PROBLEM.perform(new Problem(UNREADABLE, path, "a pipe, socket or device")).await();
            } else if (seenFolders.add(path.toRealPath())) {
              for (Path child : children(path)) {
                out.yieldAll(walk(child, seenFolders)).await();
              }
            } else {
              PROBLEM.perform(new Problem(SEEN_BEFORE, path, "reached before, by a link")).await();
            }
          } catch (IOException failure) {
            PROBLEM.perform(Problem.unreadable(path, failure)).await();
          }
          return Expr.unit();
        });
  }

  private static List<Path> children(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.sorted().toList();
    } catch (UncheckedIOException failure) {
      throw failure.getCause();
    }
  }

  private static Expr<Void> read(Path path, Generator.Sink<Line> out) throws IOException {
    // The file stays open across yields, and is closed when the consumer stops early, too.
    try (InputStream stream = Files.newInputStream(path)) {
      TextFile file = new TextFile(stream, OPTIONS.get().encoding());
      if (file.isBinary()) {
        PROBLEM.perform(new Problem(BINARY, path, "a binary file")).await();
        return Expr.unit();
      }
      PROGRESS.perform(path).await();
      boolean warned = false;
      long number = 0;
      for (String text = file.readLine(); text != null; text = file.readLine()) {
        number++;
        if (text.length() > TextFile.MAX_LINE_LENGTH) {
          String reason = "is searched up to character " + TextFile.MAX_LINE_LENGTH + " only";
          PROBLEM.perform(Problem.inLine(path, number, reason)).await();
        }
        if (!warned && text.indexOf(TextFile.UNDECODABLE) >= 0) {
          warned = true;
          String reason = "is not valid " + file.charset() + "; name the encoding with --encoding";
          PROBLEM.perform(Problem.inLine(path, number, reason)).await();
        }
        out.yield(new Line(path, number, text.replace(TextFile.UNDECODABLE, '\ufffd'))).await();
      }
    }
    return Expr.unit();
  }
}

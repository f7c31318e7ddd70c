package dev.segno.weaver;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** Says what could not be woven, one line a problem, each with its file, line and fix. */
public final class WeavingException extends Exception {
  private static final long serialVersionUID = 1L;

  WeavingException(List<Problem> problems) {
    super(
        problems.stream()
            .distinct() // The compiler copies finally blocks, and their problems with them.
            .sorted(Comparator.comparing(Problem::file).thenComparingInt(Problem::line))
            .map(Problem::toString)
            .collect(Collectors.joining(System.lineSeparator())));
  }
}

package dev.segno.examples.search;

import dev.segno.examples.Printable;
import dev.segno.examples.search.Lines.Line;
import java.io.PrintStream;

/** What the user sees: matches on one stream, and remarks and counts on the other. */
final class Report {
  private static final int FILES_PER_PROGRESS_LINE = 1000;
  private static final int SHOWN_BEFORE_MATCH = 80;
  private static final int SHOWN_LENGTH = 200;

  private final PrintStream out;
  private final PrintStream err;
  private long matches;
  private long files;
  private long binaries;

  Report(PrintStream out, PrintStream err) {
    this.out = out;
    this.err = err;
  }

  long matches() {
    return matches;
  }

  /** True once the output has been closed, as by {@code head} at the end of a pipe. */
  boolean hasLostItsReader() {
    return out.checkError();
  }

  void match(Line line, int column) {
    matches++;
    out.println(
        Printable.of(line.file() + ":" + line.number() + ": " + excerpt(line.text(), column)));
  }

  private static String excerpt(String text, int column) {
    if (text.length() <= SHOWN_LENGTH) {
      return text.strip();
    }
    int from = Math.max(0, column - SHOWN_BEFORE_MATCH);
    int to = Math.min(text.length(), from + SHOWN_LENGTH);
    return (from > 0 ? "..." : "")
        + text.substring(wholeCharacter(text, from), wholeCharacter(text, to))
        + (to < text.length() ? "..." : "");
  }

  private static int wholeCharacter(String text, int at) {
    return at < text.length() && Character.isLowSurrogate(text.charAt(at)) ? at + 1 : at;
  }

  void progress() {
    if (++files % FILES_PER_PROGRESS_LINE == 0) {
      remark(files + " files so far");
    }
  }

  void problem(Problem problem) {
    switch (problem.kind()) {
      case BINARY -> binaries++;
      case PARTLY_SEARCHED -> remark(problem.path() + ": " + problem.reason());
      case UNREADABLE, SEEN_BEFORE -> remark("skipped " + problem.path() + ": " + problem.reason());
    }
  }

  void summary(long maxMatches) {
    remark(
        count(matches, "match", "matches")
            + " in "
            + count(files, "file", "files")
            + (binaries > 0 ? "; skipped " + count(binaries, "binary file", "binary files") : "")
            + (matches == maxMatches ? "; stopped there, raise --max for more" : ""));
  }

  private static String count(long number, String one, String many) {
    return number + " " + (number == 1 ? one : many);
  }

  void remark(String text) {
    err.println("search: " + Printable.of(text));
  }
}

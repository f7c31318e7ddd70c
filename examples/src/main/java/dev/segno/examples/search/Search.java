package dev.segno.examples.search;

import static dev.segno.examples.search.Lines.OPTIONS;
import static dev.segno.examples.search.Lines.PROBLEM;
import static dev.segno.examples.search.Lines.PROGRESS;

import dev.segno.Expr;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.examples.search.Lines.Line;
import java.io.PrintStream;
import java.util.List;
import java.util.regex.Matcher;

/** Searches a folder, with a generator, a parameter and a handler working together. */
public final class Search {
  private static final int FOUND = 0;
  private static final int NOT_FOUND = 1;
  private static final int FAILED = 2;

  /** Ends the search with an exit status. */
  private static final Effect<Integer, Void> STOP = Effect.named("stop");

  private final Report report;

  private Search(Report report) {
    this.report = report;
  }

  public static void main(String[] args) {
    System.exit(run(List.of(args), System.out, System.err));
  }

  /** Prints matches to {@code out} and remarks to {@code err}, and gives the exit status. */
  public static int run(List<String> arguments, PrintStream out, PrintStream err) {
    if (arguments.equals(List.of("--help"))) {
      out.print(Options.USAGE);
      return 0;
    }
    Report report = new Report(out, err);
    Options options;
    try {
      options = Options.parse(arguments);
    } catch (IllegalArgumentException wrong) {
      report.remark(wrong.getMessage());
      err.print(Options.USAGE);
      return FAILED;
    }
    return OPTIONS.with(options, new Search(report).search()).run();
  }

  private Expr<Integer> search() {
    Expr<Void> scan =
        Handler.<Void>identity()
            .answer(PROGRESS, file -> Expr.exec(report::progress))
            .answer(PROBLEM, this::decide)
            .handle(Lines.under(OPTIONS.read().await().root()).each(this::examine));
    int status =
        Handler.<Void, Integer>returning(done -> report.matches() > 0 ? FOUND : NOT_FOUND)
            .abort(STOP, Expr::of)
            .handle(scan)
            .await();
    if (status != FAILED) {
      report.summary(OPTIONS.get().maxMatches());
    }
    return Expr.of(status);
  }

  /** Resumes the walk, unless the path that the user gave cannot be searched at all. */
  private Expr<Void> decide(Problem problem) {
    if (problem.path().equals(OPTIONS.get().root())
        && problem.kind() != Problem.Kind.PARTLY_SEARCHED) {
      report.remark("cannot search " + problem.path() + ": " + problem.reason());
      return STOP.perform(FAILED);
    }
    report.problem(problem);
    return Expr.unit();
  }

  private Expr<Void> examine(Line line) {
    Options options = OPTIONS.get();
    Matcher matcher = options.pattern().matcher(line.text());
    try {
      if (!matcher.find()) {
        return Expr.unit();
      }
    } catch (StackOverflowError tooLong) {
      // java.util.regex recurses for each repetition of a group.
      return PROBLEM.perform(
          Problem.inLine(line.file(), line.number(), "is too long for this pattern's groups"));
    }
    report.match(line, matcher.start());
    boolean enough = report.matches() == options.maxMatches() || report.hasLostItsReader();
    return enough ? STOP.perform(FOUND) : Expr.unit();
  }
}

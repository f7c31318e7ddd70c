import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Sums up saved results. With the argument RESULTS it prints the fastest of each. With TARGETS
 * after that it prints ratios and verdicts in Markdown, and with a third argument writes a chart
 * there.
 */
public final class Report {
  private Report() {}

  public static void main(String[] args) {
    try {
      Results results = new Results(Path.of(args[0]));
      if (args.length == 1) {
        System.out.print(results.fastest());
        return;
      }
      List<Target> targets = Target.readAll(Path.of(args[1]));
      List<Results.Ratio> ratios =
          targets.stream().flatMap(target -> target.ratios(results).stream()).distinct().toList();
      if (ratios.isEmpty()) {
        throw new IOException(args[0] + " has no time of Segno beside a peer's; use --compare");
      }
      printRatios(ratios);
      printVerdicts(targets, results);
      printMixed(results, "segno");
      printMixed(results, "segno-woven");
      if (args.length > 2) {
        Files.writeString(Path.of(args[2]), Chart.svg(ratios));
      }
    } catch (IOException | NumberFormatException e) {
      System.err.println("bench: " + e);
      System.exit(1);
    }
  }

  private static void printRatios(List<Results.Ratio> ratios) {
    printTable(
        List.of("Workload", "Subject", "ms", "Peer", "Peer ms", "Ratio"),
        ratios.stream()
            .map(
                ratio ->
                    List.of(
                        "`" + ratio.workload() + "`",
                        ratio.subject(),
                        format(ratio.subjectMillis(), 1),
                        ratio.peer(),
                        format(ratio.peerMillis(), 1),
                        format(ratio.value(), 2)))
            .toList());
  }

  private static void printVerdicts(List<Target> targets, Results results) {
    List<List<String>> rows = new ArrayList<>();
    for (Target target : targets) {
      List<Results.Ratio> ratios = target.ratios(results);
      if (!ratios.isEmpty() && Double.isFinite(target.limit())) {
        String rule =
            target.inMean() ? ", geometric mean" : target.workloads().size() > 1 ? ", worst" : "";
        rows.add(
            List.of(
                target.title().replace("*", "\\*") + rule,
                target.subject(),
                target.peer(),
                format(target.limit(), 2),
                format(target.score(ratios), 2),
                target.verdict(ratios)));
      }
    }
    System.out.println();
    printTable(List.of("Target", "Subject", "Peer", "At most", "Ratio", "Verdict"), rows);
  }

  private static void printMixed(Results results, String subject) {
    List<Results.Ratio> ratios =
        results.workloadsOf(subject + "-mixed").stream()
            .flatMap(name -> results.ratio(name, subject + "-mixed", subject).stream())
            .toList();
    if (!ratios.isEmpty()) {
      System.out.println();
      printRatios(ratios);
      double mean = Statistics.geometricMean(ratios.stream().map(Results.Ratio::value).toList());
      System.out.println(
          "\nGeometric mean of the mixed mode over a JVM for each: " + format(mean, 2));
    }
  }

  /** The columns are padded, so that the Markdown also reads well in a terminal. */
  private static void printTable(List<String> header, List<List<String>> rows) {
    List<List<String>> lines =
        new ArrayList<>(List.of(header, header.stream().map(title -> "---").toList()));
    lines.addAll(rows);
    StringBuilder layout = new StringBuilder("|");
    for (int column = 0; column < header.size(); column++) {
      int width = 0;
      for (List<String> line : lines) {
        width = Math.max(width, line.get(column).length());
      }
      layout.append(" %-").append(width).append("s |");
    }
    lines.forEach(line -> System.out.println(layout.toString().formatted(line.toArray())));
  }

  static String format(double value, int decimals) {
    return String.format(Locale.ROOT, "%." + decimals + "f", value);
  }
}

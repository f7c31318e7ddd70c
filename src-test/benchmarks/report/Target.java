import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A line of targets.tsv: a limit on the subject's time over the peer's. */
record Target(
    String subject,
    String peer,
    boolean inMean,
    double limit,
    String title,
    List<String> workloads) {
  static List<Target> readAll(Path file) throws IOException {
    return Results.readTsv(file, 6).stream()
        .map(
            row ->
                new Target(
                    row[0],
                    row[1],
                    row[2].equals("mean"),
                    Double.parseDouble(row[3]),
                    row[4],
                    List.of(row[5].split(" "))))
        .toList();
  }

  /** The ratios of those of its workloads that were measured. */
  List<Results.Ratio> ratios(Results results) {
    return workloads.stream().flatMap(name -> results.ratio(name, subject, peer).stream()).toList();
  }

  /** The figure that the limit bounds: the geometric mean, or else the worst ratio. */
  double score(List<Results.Ratio> ratios) {
    List<Double> values = ratios.stream().map(Results.Ratio::value).toList();
    return inMean
        ? Statistics.geometricMean(values)
        : values.stream().max(Double::compare).orElseThrow();
  }

  String verdict(List<Results.Ratio> ratios) {
    boolean within = score(ratios) <= limit;
    if (ratios.size() < workloads.size() && (inMean || within)) {
      return "open: %d of %d measured".formatted(ratios.size(), workloads.size());
    }
    return within ? "met" : "missed";
  }
}

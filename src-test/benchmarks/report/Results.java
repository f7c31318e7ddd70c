import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * The lines that the harness printed. A cell measured in several rounds counts as its fastest. On a
 * shared host, a process runs at one of two speeds, and medians would often set one side's slow
 * speed against the other's fast one.
 */
final class Results {
  record Cell(String peer, String workload) {}

  record Ratio(
      String workload, String subject, double subjectMillis, String peer, double peerMillis) {
    double value() {
      return subjectMillis / peerMillis;
    }
  }

  private final Map<Cell, List<String[]>> lines = new LinkedHashMap<>();

  Results(Path file) throws IOException {
    for (String[] fields : readTsv(file, 5)) {
      lines.computeIfAbsent(new Cell(fields[0], fields[1]), cell -> new ArrayList<>()).add(fields);
    }
  }

  static List<String[]> readTsv(Path file, int columns) throws IOException {
    List<String[]> rows = new ArrayList<>();
    for (String line : Files.readAllLines(file)) {
      if (line.isBlank() || line.startsWith("#")) {
        continue;
      }
      String[] fields = line.split("\t");
      if (fields.length != columns) {
        throw new IOException(
            "%s: expected %d tab-separated fields in '%s'".formatted(file, columns, line));
      }
      rows.add(fields);
    }
    return rows;
  }

  List<String> workloadsOf(String peer) {
    return lines.keySet().stream()
        .filter(cell -> cell.peer().equals(peer))
        .map(Cell::workload)
        .toList();
  }

  Optional<Ratio> ratio(String workload, String subject, String peer) {
    Cell ours = new Cell(subject, workload);
    Cell theirs = new Cell(peer, workload);
    return lines.containsKey(ours) && lines.containsKey(theirs)
        ? Optional.of(new Ratio(workload, subject, millis(ours), peer, millis(theirs)))
        : Optional.empty();
  }

  /** One line a cell, in the harness's own format. */
  String fastest() {
    StringBuilder text = new StringBuilder();
    lines.forEach(
        (cell, rounds) ->
            text.append(
                String.format(
                    Locale.ROOT,
                    "%s\t%s\t%s\t%s\t%.2f\n",
                    cell.peer(),
                    cell.workload(),
                    rounds.get(0)[2],
                    rounds.get(0)[3],
                    millis(cell))));
    return text.toString();
  }

  private double millis(Cell cell) {
    return lines.get(cell).stream()
        .mapToDouble(fields -> Double.parseDouble(fields[4]))
        .min()
        .orElseThrow();
  }
}

import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Draws ratios as bars that start at 1, on a logarithmic axis. */
final class Chart {
  private static final int WIDTH = 760;
  private static final int LEFT = 220;
  private static final int RIGHT = WIDTH - 50;
  private static final int TOP = 70;
  private static final int ROW = 20;
  private static final Map<String, String> NAMES =
      Map.of(
          "segno",
          "Segno",
          "segno-plain",
          "Plain Java",
          "segno-term",
          "Terms",
          "segno-woven",
          "Direct style",
          "racket",
          "Racket CS",
          "cats",
          "Cats Effect",
          "kotlin",
          "Kotlin",
          "jdk",
          "the JDK");

  private final StringBuilder shapes = new StringBuilder();
  private final int lowestPower;
  private final int highestPower;

  private Chart(List<Results.Ratio> ratios) {
    var powers = ratios.stream().mapToDouble(ratio -> log2(ratio.value())).summaryStatistics();
    // Half a step of room on the left keeps the longest bar's figure clear of its name.
    lowestPower = (int) Math.min(-1, Math.floor(powers.getMin() - 0.5));
    highestPower = (int) Math.max(1, Math.ceil(powers.getMax()));
  }

  static String svg(List<Results.Ratio> ratios) {
    return new Chart(ratios).draw(ratios);
  }

  private String draw(List<Results.Ratio> ratios) {
    int y = TOP;
    String group = "";
    for (Results.Ratio ratio : ratios) {
      String pair = name(ratio.subject()) + " over " + name(ratio.peer());
      if (!pair.equals(group)) {
        group = pair;
        add("<text x='12' y='%d' font-weight='bold'>%s</text>", y + 18, pair);
        y += ROW + 4;
      }
      bar(ratio, y);
      y += ROW;
    }
    String bars = shapes.toString();
    shapes.setLength(0);
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' font-size='12' role='img'>",
        WIDTH, y + ROW);
    add("<title>Time as a ratio to a peer's, for each workload</title>");
    add("<rect width='100%%' height='100%%' fill='white'/>");
    add(
        "<text x='12' y='26' font-size='15' font-weight='bold'>%s</text>",
        "Time as a ratio to the peer's: left of 1 is faster");
    axis(y);
    return shapes + bars + "</svg>\n";
  }

  private void bar(Results.Ratio ratio, int y) {
    double end = position(log2(ratio.value()));
    boolean faster = ratio.value() <= 1;
    add("<text x='24' y='%d'>%s</text>", y + 14, ratio.workload());
    add(
        "<rect x='%.1f' y='%d' width='%.1f' height='14' fill='%s'/>",
        Math.min(end, position(0)),
        y + 3,
        Math.abs(end - position(0)),
        faster ? "#2b6cb0" : "#dd6b20");
    add(
        "<text x='%.1f' y='%d' text-anchor='%s'>%.2f</text>",
        end + (faster ? -4 : 4), y + 14, faster ? "end" : "start", ratio.value());
  }

  private void axis(int bottom) {
    for (int power = lowestPower; power <= highestPower; power++) {
      double x = position(power);
      String label = power < 0 ? "1/" + (1L << -power) : Long.toString(1L << power);
      add(
          "<path d='M%.1f %dV%d' stroke='%s'/>",
          x, TOP - 4, bottom + 4, power == 0 ? "#333" : "#e2e2e2");
      add("<text x='%.1f' y='%d' text-anchor='middle'>%s</text>", x, TOP - 10, label);
    }
  }

  private double position(double power) {
    return LEFT + (RIGHT - LEFT) * (power - lowestPower) / (highestPower - lowestPower);
  }

  private void add(String element, Object... values) {
    shapes.append(String.format(Locale.ROOT, element, values)).append('\n');
  }

  private static String name(String peer) {
    return NAMES.getOrDefault(peer, peer);
  }

  private static double log2(double value) {
    return Math.log(value) / Math.log(2);
  }
}

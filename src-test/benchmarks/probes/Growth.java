import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.generator.Generator;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;

/** Prints what an operation costs at three depths: the median of five rounds, after one to warm. */
public final class Growth {
  private static final int[] DEPTHS = {1_000, 100_000, 1_000_000};
  private static final int ROUNDS = 5;

  private static final PromptTag<Double> TAG = PromptTag.named("measured");
  private static final PromptTag<Double> OTHER_TAG = PromptTag.named("other");
  private static final MarkKey<Integer> KEY = MarkKey.named("measured");
  private static final MarkKey<Integer> OTHER_KEY = MarkKey.named("other");
  private static final Parameter<Integer> PARAM = Parameter.of("measured", 0);

  private Growth() {}

  public static void main(String[] args) {
    Expr<Double> capture = Stopwatch.nanosPerTurn(TAG.capture(k -> Expr.of(k)));
    Expr<Double> first = Stopwatch.nanosPerTurn(KEY.first());
    Expr<Double> read = Stopwatch.nanosPerTurn(PARAM.read());
    System.out.println(
        "operation\tunder\tns_at_1000\tns_at_100000\tns_at_1000000\tlast_over_first");
    row("capture\tframes", depth -> TAG.prompt(underFrames(depth, capture)).run());
    row("resume and abort\tframes", Growth::resume);
    row("first mark\tframes", depth -> KEY.with(1, underFrames(depth, first)).run());
    row("first mark\tprompts", depth -> KEY.with(1, underPrompts(depth, first)).run());
    row("parameter read\tframes", depth -> PARAM.with(1, underFrames(depth, read)).run());
    row("parameter read\tprompts", depth -> PARAM.with(1, underPrompts(depth, read)).run());
    row("generator element\tyieldAll", Growth::element);
  }

  private static void row(String label, IntToDoubleFunction nanosAtDepth) {
    List<List<Double>> samples = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (int round = 0; round <= ROUNDS; round++) {
      for (int i = 0; i < DEPTHS.length; i++) {
        samples.get(i).add(nanosAtDepth.applyAsDouble(DEPTHS[i]));
      }
    }
    double[] nanos =
        samples.stream()
            .mapToDouble(all -> Statistics.median(all.subList(1, all.size())))
            .toArray();
    System.out.printf(
        Locale.ROOT,
        "%s\t%.1f\t%.1f\t%.1f\t%.2f%n",
        label,
        nanos[0],
        nanos[1],
        nanos[2],
        nanos[2] / nanos[0]);
  }

  /** Every second frame has a mark for another key. */
  private static Expr<Double> underFrames(int depth, Expr<Double> innermost) {
    if (depth == 0) {
      return innermost;
    }
    Expr<Double> rest = Expr.defer(() -> underFrames(depth - 1, innermost));
    return (depth % 2 == 0 ? OTHER_KEY.with(depth, rest) : rest).map(result -> result);
  }

  private static Expr<Double> underPrompts(int depth, Expr<Double> innermost) {
    return depth == 0
        ? innermost
        : OTHER_TAG
            .prompt(Expr.defer(() -> underPrompts(depth - 1, innermost)))
            .map(result -> result);
  }

  /** Each resumption aborts at once, since a return would pay for running the frames. */
  private static double resume(int depth) {
    Expr<Double> leave = TAG.abort(0.0);
    Expr<Double> suspend =
        TAG.shift((Continuation<Double, Double> k) -> Stopwatch.nanosPerTurn(k.resumeWith(leave)));
    return TAG.prompt(underFrames(depth, suspend)).run();
  }

  private static double element(int depth) {
    try (Generator.Cursor<Long> cursor = nested(depth).iterator()) {
      cursor.next();
      System.gc();
      return Stopwatch.nanosPerTurn(
          turns -> {
            for (long i = 0; i < turns; i++) {
              cursor.next();
            }
          });
    }
  }

  /** The yield after each delegation keeps it from being a tail call. */
  private static Generator<Long> nested(int depth) {
    return Generator.of(
        out ->
            depth == 0
                ? Generators.count(0, Long.MAX_VALUE, out)
                : out.yieldAll(nested(depth - 1)).then(out.yield(0L)));
  }
}

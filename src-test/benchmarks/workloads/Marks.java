import dev.segno.Expr;
import dev.segno.MarkKey;
import java.util.List;
import java.util.Optional;

/** The workloads of continuation marks. */
final class Marks {
  private static final MarkKey<Long> KEY = MarkKey.named("key");
  private static final MarkKey<Long> OTHER = MarkKey.named("other");

  private static final Expr<Optional<Long>> FIRST = KEY.first();
  private static final Expr<Long> SUM = KEY.all().map(Marks::sum);

  private Marks() {}

  static Expr<Long> setLoop(long n) {
    return setFrom(1, n);
  }

  private static Expr<Long> setFrom(long i, long n) {
    return i > n ? SUM : KEY.with(i, Expr.defer(() -> setFrom(i + 1, n)));
  }

  static Expr<Long> deep(long depth) {
    return Sequencing.sumOfRounds(10, markEachFrame(depth));
  }

  private static Expr<Long> markEachFrame(long i) {
    return i == 0
        ? SUM
        : KEY.with(i, Expr.defer(() -> markEachFrame(i - 1))).map(below -> below + 1);
  }

  static Expr<Long> firstDeep(long n) {
    return KEY.with(3L, underFrames(100_000, lookUp(n, 0)));
  }

  /** Every second frame has a mark for another key, and each adds 1 to the result. */
  private static Expr<Long> underFrames(long i, Expr<Long> innermost) {
    if (i == 0) {
      return innermost;
    }
    Expr<Long> rest = Expr.defer(() -> underFrames(i - 1, innermost));
    return (i % 2 == 0 ? OTHER.with(i, rest) : rest).map(below -> below + 1);
  }

  private static Expr<Long> lookUp(long left, long sum) {
    return left == 0
        ? Expr.of(sum)
        : FIRST.flatMap(mark -> lookUp(left - 1, sum + mark.orElseThrow()));
  }

  private static long sum(List<Long> marks) {
    long sum = 0;
    for (long mark : marks) {
      sum += mark;
    }
    return sum;
  }
}

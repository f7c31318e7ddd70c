import dev.segno.Expr;
import java.util.function.LongConsumer;

/** Finds the nanoseconds that one turn of an operation takes, loop included. */
final class Stopwatch {
  private static final long ENOUGH_NANOS = 50_000_000;

  private Stopwatch() {}

  /** Doubles the number of turns until they take long enough, so a slow operation cannot hang. */
  static double nanosPerTurn(LongConsumer repeat) {
    for (long turns = 1; ; turns *= 2) {
      long start = System.nanoTime();
      repeat.accept(turns);
      long nanos = System.nanoTime() - start;
      if (turns > 1 && nanos >= ENOUGH_NANOS) {
        return (double) nanos / turns;
      }
    }
  }

  /** The same from inside a program. The first turn, which may fill a cache, never counts. */
  static Expr<Double> nanosPerTurn(Expr<?> operation) {
    // The collection keeps the copying of a deep continuation out of the timed turns.
    return Expr.exec(System::gc).then(operation).then(time(operation, 1));
  }

  private static Expr<Double> time(Expr<?> operation, long turns) {
    return Expr.call(System::nanoTime)
        .flatMap(
            start ->
                repeat(operation, turns)
                    .flatMap(
                        unit -> {
                          long nanos = System.nanoTime() - start;
                          return nanos >= ENOUGH_NANOS
                              ? Expr.of((double) nanos / turns)
                              : time(operation, 2 * turns);
                        }));
  }

  private static Expr<Void> repeat(Expr<?> operation, long left) {
    return left == 0 ? Expr.unit() : operation.flatMap(result -> repeat(operation, left - 1));
  }
}

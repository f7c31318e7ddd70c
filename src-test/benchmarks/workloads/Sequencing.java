import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Jump;

/** The workloads of binds and jumps alone. */
final class Sequencing {
  private Sequencing() {}

  static Expr<Long> sumOfRounds(long rounds, Expr<Long> round) {
    return sumOfRounds(rounds, round, 0);
  }

  private static Expr<Long> sumOfRounds(long left, Expr<Long> round, long sum) {
    return left == 0 ? Expr.of(sum) : round.flatMap(x -> sumOfRounds(left - 1, round, sum + x));
  }

  static Expr<Long> bindLoop(long n) {
    return loop(0, n, 0);
  }

  private static Expr<Long> loop(long i, long n, long sum) {
    return i == n ? Expr.of(sum) : Expr.of(i).flatMap(x -> loop(i + 1, n, sum + x));
  }

  static Expr<Long> bindDeep(long depth) {
    return sumOfRounds(10, deep(depth));
  }

  private static Expr<Long> deep(long i) {
    return i == 0 ? Expr.of(0L) : Expr.defer(() -> deep(i - 1)).map(below -> below + i);
  }

  static Expr<Long> ctak(long n) {
    return tak(3 * n, 2 * n, n);
  }

  private static Expr<Long> tak(long x, long y, long z) {
    return Control.callCC(k -> step(k, x, y, z));
  }

  private static Expr<Long> step(Jump<Long> k, long x, long y, long z) {
    return y < x ? Control.callCC(next -> branch(next, x, y, z)) : k.jump(z);
  }

  private static Expr<Long> branch(Jump<Long> k, long x, long y, long z) {
    return tak(x - 1, y, z)
        .flatMap(
            a -> tak(y - 1, z, x).flatMap(b -> tak(z - 1, x, y).flatMap(c -> step(k, a, b, c))));
  }
}

import dev.segno.Expr;
import dev.segno.Parameter;

/** The workloads of parameters inside a program. */
final class Parameters {
  private static final Parameter<Long> PARAM = Parameter.of("param", 0L);
  private static final Expr<Long> READ = PARAM.read();

  private Parameters() {}

  static Expr<Long> bindRead(long n) {
    return bindFrom(0, n, 0);
  }

  private static Expr<Long> bindFrom(long i, long n, long sum) {
    return i == n ? Expr.of(sum) : PARAM.with(i, READ).flatMap(x -> bindFrom(i + 1, n, sum + x));
  }

  static Expr<Long> read(long n) {
    Expr<Long> body = readLoop(n, 0);
    for (long i = 1; i <= 16; i++) {
      body = Parameter.of("other", 0L).with(i, body);
    }
    return PARAM.with(3L, body);
  }

  private static Expr<Long> readLoop(long left, long sum) {
    return left == 0 ? Expr.of(sum) : READ.flatMap(x -> readLoop(left - 1, sum + x));
  }
}

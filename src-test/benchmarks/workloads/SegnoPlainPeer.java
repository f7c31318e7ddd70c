import dev.segno.Parameter;
import java.util.function.LongUnaryOperator;

/** Parameters from plain Java, with no program around them. */
public final class SegnoPlainPeer implements Harness.Peer {
  private static final Parameter<Long> PARAM = Parameter.of("param", 0L);

  @Override
  public LongUnaryOperator workload(String name) {
    return switch (name) {
      case "param_bind_read" -> SegnoPlainPeer::bindRead;
      case "param_read" -> n -> PARAM.getWith(3L, () -> readUnder(16, n));
      default -> throw new IllegalArgumentException(name);
    };
  }

  private static long bindRead(long n) {
    long sum = 0;
    for (long i = 0; i < n; i++) {
      sum += PARAM.getWith(i, PARAM::get);
    }
    return sum;
  }

  private static long readUnder(long others, long n) {
    if (others == 0) {
      return readLoop(n);
    }
    return Parameter.of("other", 0L).getWith(others, () -> readUnder(others - 1, n));
  }

  private static long readLoop(long n) {
    long sum = 0;
    for (long i = 0; i < n; i++) {
      sum += PARAM.get();
    }
    return sum;
  }
}

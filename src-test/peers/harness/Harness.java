import java.util.Arrays;
import java.util.Locale;
import java.util.function.LongUnaryOperator;

/**
 * Times one workload of one JVM peer in this JVM and prints its TSV line.
 *
 * <p>Arguments: class, peer, workload, bench input, bench output, small input, small output. The
 * class has a public constructor without arguments and implements {@link Peer}.
 */
public final class Harness {
  /** A set of workloads, each a function from its input to its output. */
  public interface Peer {
    LongUnaryOperator workload(String name);
  }

  private static final int TIMED_RUNS = 5;
  private static final int WARM_UP_RUNS = 3;
  private static final long WARM_UP_NANOS = 2_000_000_000L;

  public static void main(String[] args) {
    try {
      measure(args);
    } catch (Throwable failure) {
      failure.printStackTrace();
      System.exit(1);
    }
    System.exit(0); // A peer's scheduler threads must not keep the JVM alive.
  }

  static void measure(String[] args) throws ReflectiveOperationException {
    Peer peer = (Peer) Class.forName(args[0]).getConstructor().newInstance();
    LongUnaryOperator workload = peer.workload(args[2]);
    String label = args[1] + " " + args[2];
    long input = Long.parseLong(args[3]);
    long expected = Long.parseLong(args[4]);

    checkedRun(label, workload, Long.parseLong(args[5]), Long.parseLong(args[6]));

    long warmUpStart = System.nanoTime();
    for (int runs = 0;
        runs < WARM_UP_RUNS || System.nanoTime() - warmUpStart < WARM_UP_NANOS;
        runs++) {
      checkedRun(label, workload, input, expected);
    }

    long[] nanos = new long[TIMED_RUNS];
    for (int i = 0; i < TIMED_RUNS; i++) {
      System.gc();
      nanos[i] = checkedRun(label, workload, input, expected);
    }
    Arrays.sort(nanos);
    System.out.printf(
        Locale.ROOT,
        "%s\t%s\t%d\t%d\t%.2f\n",
        args[1],
        args[2],
        input,
        expected,
        nanos[TIMED_RUNS / 2] / 1e6);
  }

  /** Runs the workload once and returns the nanoseconds it took; a wrong output ends the JVM. */
  static long checkedRun(String label, LongUnaryOperator workload, long input, long expected) {
    long start = System.nanoTime();
    long output = workload.applyAsLong(input);
    long nanos = System.nanoTime() - start;
    if (output != expected) {
      System.err.println(label + ": input " + input + " gave " + output + ", expected " + expected);
      System.exit(1);
    }
    return nanos;
  }
}

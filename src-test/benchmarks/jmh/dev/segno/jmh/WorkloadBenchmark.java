package dev.segno.jmh;

import java.util.concurrent.TimeUnit;
import java.util.function.LongUnaryOperator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Any workload of any Segno peer under JMH. One operation is one run on the bench input. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@State(Scope.Thread)
public class WorkloadBenchmark {
  /** The peer's class, the workload, its input and its output, with colons between them. */
  @Param({})
  public String job;

  private LongUnaryOperator workload;
  private long input;
  private long expected;

  /** JMH refuses the unnamed package, where the peers are, so only reflection reaches them. */
  @Setup
  public void load() throws ReflectiveOperationException {
    String[] words = job.split(":");
    Class<?> peer = Class.forName(words[0]);
    workload =
        (LongUnaryOperator)
            peer.getMethod("workload", String.class)
                .invoke(peer.getConstructor().newInstance(), words[1]);
    input = Long.parseLong(words[2]);
    expected = Long.parseLong(words[3]);
  }

  @Benchmark
  public long run() {
    long output = workload.applyAsLong(input);
    if (output != expected) {
      throw new AssertionError(job + " gave " + output);
    }
    return output;
  }
}

package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares random woven methods with their plain twins. {@code -Dsegno.twins=N} runs N of them. */
class GeneratedTwinsTest {
  private static final int BATCH = 100;
  private static final int INPUTS = 4;

  static IntStream batches() {
    return IntStream.range(0, (Integer.getInteger("segno.twins", 200) + BATCH - 1) / BATCH);
  }

  @ParameterizedTest
  @MethodSource("batches")
  void wovenMethodDoesWhatItsPlainTwinDoes(int batch, @TempDir Path folder) throws Exception {
    SplittableRandom seeds = new SplittableRandom(batch);
    List<String> bodies =
        IntStream.range(0, BATCH)
            .mapToObj(method -> new BodyGenerator(seeds.nextLong(), isAbortable(method)).body())
            .toList();
    Twins twins = new Twins(folder, List.of(batch % 3 == 2 ? "-g:none" : "-g"), bodies);
    int allAwaits = 0;
    int[] methods = IntStream.range(0, BATCH).filter(twins::has).toArray();
    assertThat(methods).hasSizeGreaterThan(BATCH * 9 / 10);
    for (int method : methods) {
      for (int input = 0; input < INPUTS; input++) {
        int awaits = twins.compare(method, input);
        if (isAbortable(method)) {
          twins.compareAborted(method, input, 1 + seeds.nextInt(awaits));
        }
        allAwaits += awaits;
      }
    }
    assertThat(allAwaits / (BATCH * INPUTS)).as("awaits in a mean run").isGreaterThan(10);
  }

  private static boolean isAbortable(int method) {
    return method % 2 == 1;
  }
}

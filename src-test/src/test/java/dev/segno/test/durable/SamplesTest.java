package dev.segno.test.durable;

import static dev.segno.test.durable.Fixtures.result;
import static dev.segno.test.durable.Fixtures.stored;
import static dev.segno.test.durable.Samples.FLOWS;
import static dev.segno.test.durable.Samples.committed;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.test.durable.Samples.Sample;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Every release must load the committed texts of version 1. They are never edited. */
class SamplesTest {
  private static final String SAMPLES = "dev.segno.test.durable.Samples#ALL";

  @ParameterizedTest
  @FieldSource(SAMPLES)
  void aPauseOfVersionOneResumes(Sample sample) {
    assertThat(result(FLOWS, committed(sample.name()), sample.answers().toArray()))
        .isEqualTo(sample.result());
  }

  /** While servers are upgraded one by one, the old ones must load what the new ones store. */
  @ParameterizedTest
  @FieldSource(SAMPLES)
  void aPauseIsStillWrittenAsVersionOneWas(Sample sample) {
    assertThat(stored(FLOWS.start(sample.flow()))).isEqualTo(committed(sample.name()));
  }

  @Test
  void theValuesOfVersionOneLoad() {
    List<?> loaded = (List<?>) FLOWS.loadValue(committed("values"));
    assertThat(Arrays.deepToString(loaded.toArray()))
        .isEqualTo(Arrays.deepToString(Samples.values().toArray()));
    assertThat(FLOWS.storeValue(loaded)).isEqualTo(committed("values"));
    assertThat(FLOWS.storeValue(Samples.values())).isEqualTo(committed("values"));
  }
}

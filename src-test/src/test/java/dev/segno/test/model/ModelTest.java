package dev.segno.test.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.test.conformance.Case;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The model is itself checked against Racket. It makes no claim about space. */
class ModelTest {
  static Stream<Case> cases() {
    return Case.inFolder(Case.bundledFolder()).stream().filter(c -> !c.checksSpace());
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void modelAgreesWithRacket(Case given) {
    assertThat(new Model(10_000_000).observe(given.program()))
        .as(given.name())
        .isEqualTo(given.expected());
  }
}

package dev.segno.test.fiber;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.examples.Launcher;
import dev.segno.test.examples.Output;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RequestIdsTest {
  @Test
  void eachRequestKeepsItsIdAndTheSlowOneIsCleanedUp() {
    List<String> lines =
        Output.of(() -> Launcher.main(new String[] {"request-ids"})).lines().toList();
    assertThat(lines)
        .hasSize(12)
        .endsWith(
            "200 report on the figures for r1", "504 too slow", "200 report on the figures for r3");
    for (String id : List.of("r1", "r3")) {
      assertThat(logOf(id, lines))
          .containsExactly(
              "INFO creating a draft", "INFO received figures for " + id, "INFO deleted the draft");
    }
    assertThat(logOf("r2", lines))
        .containsExactly("INFO creating a draft", "INFO deleted the draft", "WARN timed out");
  }

  private static Stream<String> logOf(String id, List<String> lines) {
    String prefix = "[" + id + "] ";
    return lines.stream()
        .filter(line -> line.startsWith(prefix))
        .map(line -> line.substring(prefix.length()));
  }
}

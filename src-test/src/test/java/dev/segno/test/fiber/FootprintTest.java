package dev.segno.test.fiber;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(180)
class FootprintTest {
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  private static String output(String heap, String classPath, String program) throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process child =
        new ProcessBuilder(
                java,
                heap,
                "-XX:+UseSerialGC",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                classPath,
                Footprints.class.getName(),
                program)
            .redirectErrorStream(true)
            .start();
    try {
      child.waitFor();
      return new String(child.getInputStream().readAllBytes(), UTF_8).strip();
    } finally {
      child.destroyForcibly();
    }
  }

  @Test
  void aMillionWaitingFibersFitIn512MiB() throws Exception {
    assertThat(output("-Xmx512m", CLASS_PATH, "crowd")).isEqualTo("1000000 waited");
  }

  @Test
  void longLoopsStayFlatAndPrintNoNoticeWithoutAnSlf4jProvider() throws Exception {
    String withoutLogback =
        Stream.of(CLASS_PATH.split(File.pathSeparator))
            .filter(entry -> !entry.contains("logback"))
            .collect(Collectors.joining(File.pathSeparator));
    assertThat(withoutLogback).isNotEqualTo(CLASS_PATH);
    assertThat(output("-Xmx16m", withoutLogback, "loops")).isEqualTo("6000000 turns");
  }
}

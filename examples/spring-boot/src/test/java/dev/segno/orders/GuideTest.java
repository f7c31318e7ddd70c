package dev.segno.orders;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Each Java block of the guide names a file of this module, and is a true excerpt of that file. */
class GuideTest {
  private static final Pattern EXCERPT =
      Pattern.compile("```java (\\S+)\\R(.*?)```", Pattern.DOTALL);

  @Test
  void everyExcerptIsInItsFile() throws IOException {
    String guide = Files.readString(Path.of("../../docs/spring-boot.md"));
    List<MatchResult> excerpts = EXCERPT.matcher(guide).results().toList();
    assertThat(excerpts).isNotEmpty();
    for (MatchResult excerpt : excerpts) {
      String name = excerpt.group(1);
      Path folder =
          Path.of("src", name.endsWith("Test.java") ? "test" : "main", "java/dev/segno/orders");
      assertThat(Files.readString(folder.resolve(name)))
          .containsIgnoringWhitespaces(excerpt.group(2));
    }
  }
}

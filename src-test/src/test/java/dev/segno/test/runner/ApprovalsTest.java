package dev.segno.test.runner;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.examples.Launcher;
import dev.segno.test.examples.Output;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class ApprovalsTest {
  private static final Path EXPECTED = Path.of("src/test/resources/examples/approvals.txt");

  @Test
  void theDemonstrationNeedsNoSetUp() throws IOException {
    assertThat(Output.of(() -> Launcher.main(new String[] {"approvals"})))
        .isEqualToNormalizingNewlines(Files.readString(EXPECTED));
  }

  @Test
  void typedClaimsStayInTheDatabaseOfAUrl() {
    try (TestDatabase database = new TestDatabase()) {
      assertThat(type(database, "submit taxi 30\nsubmit bus many\napprove taxi\nfly\n"))
          .contains("taxi:2 waits", "'many' is no amount", "not the key", "The commands are");
      assertThat(type(database, "list\napprove taxi:2\n"))
          .startsWith("  taxi:2 waits for manager")
          .endsWith("taxi was paid\n");
    }
  }

  private static String type(TestDatabase database, String commands) {
    InputStream original = System.in;
    System.setIn(new ByteArrayInputStream(commands.getBytes(UTF_8)));
    try {
      return Output.of(() -> Launcher.main(new String[] {"approvals", database.url, "-"}));
    } finally {
      System.setIn(original);
    }
  }
}

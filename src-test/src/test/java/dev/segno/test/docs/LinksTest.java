package dev.segno.test.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LinksTest {
  @Test
  void everyRelativeLinkLeadsToAFileAndHeadingThatExist() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Page page : Page.all()) {
      brokenLinks(page).forEach(link -> broken.add(page + " -> " + link));
    }
    assertThat(broken).isEmpty();
  }

  @Test
  void aMissingFileOrHeadingCountsAsBroken(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("a.md"),
            """
            # The `run()` method
            [fine](a.md#the-run-method), [no file](b.md), [no heading](#gone), `code[0](x)`
            """);
    assertThat(brokenLinks(Page.read(file))).containsExactly("b.md", "#gone");
  }

  private static List<String> brokenLinks(Page page) throws IOException {
    List<String> broken = new ArrayList<>();
    for (String link : page.relativeLinks()) {
      String[] parts = link.split("#", 2);
      Path target = parts[0].isEmpty() ? page.file() : page.file().resolveSibling(parts[0]);
      if (!Files.exists(target)
          || (parts.length == 2 && !Page.read(target).anchors().contains(parts[1]))) {
        broken.add(link);
      }
    }
    return broken;
  }
}

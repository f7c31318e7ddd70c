package dev.segno.test.docs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A Markdown file, split into its fenced blocks and the lines outside them. */
record Page(Path file, List<Block> blocks, List<String> prose) {
  private static final Path ROOT = Path.of("..");
  private static final String FENCE = "```";
  private static final Pattern CODE_SPAN = Pattern.compile("`[^`]*`");
  private static final Pattern LINK = Pattern.compile("]\\(([^)\\s]+)\\)");

  /** A fenced block, whose opening fence is on {@code line}. */
  record Block(String language, int line, String text) {}

  /** The pages at the root of the project and under docs. */
  static List<Page> all() throws IOException {
    List<Page> pages = new ArrayList<>();
    for (Path folder : List.of(ROOT, ROOT.resolve("docs"))) {
      try (Stream<Path> files = Files.list(folder)) {
        for (Path file : files.filter(it -> it.toString().endsWith(".md")).sorted().toList()) {
          pages.add(read(file));
        }
      }
    }
    return pages;
  }

  static Page read(Path file) throws IOException {
    List<String> lines = Files.readAllLines(file);
    List<Block> blocks = new ArrayList<>();
    List<String> prose = new ArrayList<>();
    for (int at = 0; at < lines.size(); at++) {
      String line = lines.get(at);
      int indent = line.indexOf(FENCE);
      if (!line.strip().startsWith(FENCE)) {
        prose.add(line);
        continue;
      }
      int opening = at + 1;
      StringBuilder text = new StringBuilder();
      while (++at < lines.size() && !lines.get(at).strip().equals(FENCE)) {
        text.append(lines.get(at).substring(Math.min(indent, lines.get(at).length()))).append('\n');
      }
      blocks.add(new Block(line.strip().substring(FENCE.length()), opening, text.toString()));
    }
    return new Page(file, blocks, prose);
  }

  /** The targets of the links that stay inside the project. */
  List<String> relativeLinks() {
    return prose.stream()
        .flatMap(line -> LINK.matcher(CODE_SPAN.matcher(line).replaceAll("")).results())
        .map(link -> link.group(1))
        .filter(target -> !target.contains(":"))
        .toList();
  }

  /** The names by which a link may point at each heading. */
  List<String> anchors() {
    return prose.stream()
        .filter(line -> line.matches("#+ .*"))
        .map(line -> line.replaceAll("^#+ |[^\\p{L}\\p{N} _-]", "").replace(' ', '-'))
        .map(anchor -> anchor.toLowerCase(Locale.ROOT))
        .toList();
  }

  @Override
  public String toString() {
    return ROOT.relativize(file).toString();
  }
}

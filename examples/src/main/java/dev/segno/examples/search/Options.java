package dev.segno.examples.search;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** What the command line asks for. */
record Options(Pattern pattern, Path root, long maxMatches, Charset encoding) {
  static final String USAGE =
      """
      usage: ./example search [--max N] [--encoding NAME] [--] [PATTERN [PATH]]
        PATTERN          a Java regular expression (default: Generator)
        PATH             a folder or a file (default: Segno's own sources)
        --max N          stop after N matches (default: 10)
        --encoding NAME  for files without a byte-order mark (default: UTF-8)
      """;

  static final Options DEFAULTS =
      new Options(
          Pattern.compile("Generator"),
          Path.of(System.getProperty("segno.home", "."), "api/src/main/java").normalize(),
          10,
          StandardCharsets.UTF_8);

  /** Throws an {@link IllegalArgumentException} whose message is for the user. */
  static Options parse(List<String> arguments) {
    long maxMatches = DEFAULTS.maxMatches;
    Charset encoding = DEFAULTS.encoding;
    List<String> operands = new ArrayList<>();
    for (Deque<String> rest = new ArrayDeque<>(arguments); !rest.isEmpty(); ) {
      String word = rest.remove();
      switch (word) {
        case "--max" -> maxMatches = count(valueOf(word, rest));
        case "--encoding" -> encoding = charset(valueOf(word, rest));
        case "--" -> {
          operands.addAll(rest);
          rest.clear();
        }
        default -> {
          if (word.matches("--?[a-zA-Z].*")) {
            throw new IllegalArgumentException(
                "unknown option " + word + "; if it is the pattern, put -- before it");
          }
          operands.add(word);
        }
      }
    }
    if (operands.size() > 2) {
      throw new IllegalArgumentException(
          "'" + operands.get(2) + "' is one argument too many; give one pattern and one path");
    }
    return new Options(
        operands.isEmpty() ? DEFAULTS.pattern : pattern(operands.get(0)),
        operands.size() < 2 ? DEFAULTS.root : Path.of(operands.get(1)),
        maxMatches,
        encoding);
  }

  private static String valueOf(String option, Deque<String> rest) {
    if (rest.isEmpty()) {
      throw new IllegalArgumentException(option + " needs a value");
    }
    return rest.remove();
  }

  private static long count(String text) {
    if (!text.matches("0*[1-9][0-9]{0,17}")) {
      throw new IllegalArgumentException(
          "--max needs a positive number of at most 18 digits, not '" + text + "'");
    }
    return Long.parseLong(text);
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      throw new IllegalArgumentException(
          "unknown encoding '" + name + "'; try windows-1252, Shift_JIS or UTF-16LE", unknown);
    }
  }

  private static Pattern pattern(String text) {
    try {
      return Pattern.compile(
          Normalizer.normalize(text, Normalizer.Form.NFC),
          Pattern.UNICODE_CHARACTER_CLASS | Pattern.DOTALL);
    } catch (PatternSyntaxException bad) {
      throw new IllegalArgumentException(
          "bad pattern '%s': %s; to search for it as plain text, start it with \\Q"
              .formatted(text, bad.getDescription()),
          bad);
    }
  }
}

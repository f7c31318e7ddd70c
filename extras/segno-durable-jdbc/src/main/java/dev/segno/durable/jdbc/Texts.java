package dev.segno.durable.jdbc;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes text from outside fit for a log, a message or a column. */
final class Texts {
  /** PostgreSQL refuses a NUL and alters half a surrogate pair; the rest could forge log lines. */
  private static final Pattern UNSAFE =
      Pattern.compile("[\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}\\u202a-\\u202e\\u2066-\\u2069]");

  private static final int LONGEST_REASON = 4_000;
  private static final int LONGEST_QUOTE = 250;
  private static final int MOST_CAUSES = 5;

  private Texts() {}

  static boolean isPlain(String text) {
    return !UNSAFE.matcher(text).find();
  }

  static String quoted(String text) {
    return "'" + plain(text, LONGEST_QUOTE) + "'";
  }

  /** A failure and its causes, on one line of limited length. */
  static String reasonOf(Throwable failure) {
    String chain =
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
            .limit(MOST_CAUSES)
            .map(Throwable::toString)
            .collect(Collectors.joining("; caused by "));
    return plain(chain, LONGEST_REASON);
  }

  private static String plain(String text, int longest) {
    String cut = text.length() > longest ? text.substring(0, longest) + "..." : text;
    return UNSAFE
        .matcher(cut)
        .replaceAll(it -> Matcher.quoteReplacement("\\u%04x".formatted(it.group().codePointAt(0))));
  }
}

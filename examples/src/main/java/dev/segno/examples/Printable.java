package dev.segno.examples;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keeps text from outside from forging lines or steering the terminal. */
public final class Printable {
  /** The tab is harmless, and some scripts and emoji cannot be written without the joiners. */
  private static final Pattern UNSAFE =
      Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}&&[^\\t\\u200c\\u200d]]");

  private Printable() {}

  /** {@code text} on one line, with control and direction characters written as escapes. */
  public static String of(String text) {
    return UNSAFE
        .matcher(text)
        .replaceAll(it -> Matcher.quoteReplacement("\\u%04x".formatted(it.group().codePointAt(0))));
  }
}

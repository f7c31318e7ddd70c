package dev.segno.internal.term.syntax;

import dev.segno.internal.support.Text;
import dev.segno.term.Procedure;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes names and values so that none of them can pass for syntax or break a line. */
public final class Spelling {
  /** How much of a form or a value goes into a message. */
  static final int BRIEF_LENGTH = 100;

  private static final Pattern PLAIN_NAME =
      Pattern.compile("(?![-+.]?[0-9])[\\p{L}\\p{N}_$!?*/<>=+.:%&^~@-]+");
  private static final Set<String> KEYWORDS =
      Set.of(
          "lambda",
          "let",
          "letrec",
          "if",
          "begin",
          "set!",
          "with-mark",
          "true",
          "false",
          "null",
          "...");

  private Spelling() {}

  /** A name as it is, or between bars if it could be read as something else. */
  public static String name(String name) {
    boolean plain = PLAIN_NAME.matcher(name).matches() && !KEYWORDS.contains(name);
    return plain ? name : quoted(name, "|");
  }

  /** A value, on one line. */
  public static String value(@Nullable Object value) {
    if (value instanceof String string) {
      return quoted(string, "\"");
    }
    if (value instanceof NamedProcedure builtin) {
      return name(builtin.name());
    }
    String text = String.valueOf(value);
    if (value == null || value instanceof Boolean || value instanceof Number) {
      return Text.escape(text);
    }
    return "#<" + Text.escape(text) + ">";
  }

  /** The start of a value and its class, for a message. */
  public static String brief(@Nullable Object value) {
    String text = clip(value(value), BRIEF_LENGTH);
    return value == null || value instanceof Procedure
        ? text
        : text + " (" + value.getClass().getName().replace("java.lang.", "") + ")";
  }

  /** The start of a text that is too long for a message. */
  static String clip(String text, int limit) {
    if (text.length() <= limit) {
      return text;
    }
    int end = Character.isLowSurrogate(text.charAt(limit)) ? limit - 1 : limit;
    return text.substring(0, end) + "...";
  }

  private static String quoted(String text, String quote) {
    return quote + Text.escape(text.replace("\\", "\\\\").replace(quote, "\\" + quote)) + quote;
  }
}

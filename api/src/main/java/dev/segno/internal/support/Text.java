package dev.segno.internal.support;

import java.math.BigDecimal;
import java.time.Duration;

/** Keeps users' text from forging lines or steering a terminal in messages, logs and traces. */
public final class Text {
  private Text() {}

  /** {@code text} on one line, with control and direction characters written as escapes. */
  public static String escape(String text) {
    // Each caught failure escapes the names in its trace, and nearly all of them are plain.
    int plain = 0;
    while (plain < text.length() && !isUnsafe(text.charAt(plain))) {
      plain++;
    }
    if (plain == text.length()) {
      return text;
    }
    StringBuilder escaped = new StringBuilder().append(text, 0, plain);
    for (int i = plain; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '\n' -> escaped.append("\\n");
        case '\r' -> escaped.append("\\r");
        case '\t' -> escaped.append("\\t");
        default -> escaped.append(isUnsafe(c) ? String.format("\\u%04x", (int) c) : c);
      }
    }
    return escaped.toString();
  }

  private static boolean isUnsafe(char c) {
    int type = Character.getType(c);
    return type == Character.CONTROL
        || type == Character.FORMAT
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }

  /** {@code duration} as a person would write it: {@code 200 ms}, {@code 1.5 s}, {@code 2 h}. */
  public static String duration(Duration duration) {
    BigDecimal seconds =
        BigDecimal.valueOf(duration.getSeconds()).add(BigDecimal.valueOf(duration.getNano(), 9));
    if (duration.getSeconds() != 0 && duration.getNano() == 0 && duration.getSeconds() % 60 == 0) {
      long minutes = duration.toMinutes();
      return minutes % 60 == 0 ? minutes / 60 + " h" : minutes + " min";
    }
    boolean isBrief = seconds.abs().compareTo(BigDecimal.ONE) < 0;
    return seconds.movePointRight(isBrief ? 3 : 0).stripTrailingZeros().toPlainString()
        + (isBrief ? " ms" : " s");
  }
}

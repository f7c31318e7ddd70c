package dev.segno.internal.support;

/** Keeps users' text from forging lines or steering a terminal in messages, logs and traces. */
public final class Text {
  private Text() {}

  /** {@code text} on one line, with control and direction characters written as escapes. */
  public static String escape(String text) {
    StringBuilder escaped = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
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
}

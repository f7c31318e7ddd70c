package dev.segno.test.conformance;

import java.util.ArrayList;
import java.util.List;

/** Reads s-expressions. */
public final class DatumReader {
  private static final Symbol DOT = new Symbol(".");

  private final String text;
  private int at;

  private DatumReader(String text) {
    this.text = text;
  }

  /** Every datum of the text, in order. */
  public static List<Object> readAll(String text) {
    DatumReader reader = new DatumReader(text);
    List<Object> data = new ArrayList<>();
    while (reader.skipBlanks()) {
      data.add(reader.datum());
    }
    return data;
  }

  /** Says whether anything is left. */
  private boolean skipBlanks() {
    boolean inComment = false;
    for (; at < text.length(); at++) {
      char next = text.charAt(at);
      inComment = next == ';' || (inComment && next != '\n');
      if (!inComment && !Character.isWhitespace(next)) {
        return true;
      }
    }
    return false;
  }

  private char peek() {
    if (!skipBlanks()) {
      throw malformed("the text ends inside a datum");
    }
    return text.charAt(at);
  }

  private Object datum() {
    char first = peek();
    at++;
    return switch (first) {
      case '(' -> restOfList();
      case ')' -> throw malformed("unexpected )");
      case '\'' -> Data.list(List.of(new Symbol("quote"), datum()));
      case '"' -> restOfString();
      default -> atom(at - 1);
    };
  }

  private Object restOfList() {
    List<Object> items = new ArrayList<>();
    while (peek() != ')') {
      items.add(datum());
    }
    at++;
    int dot = items.indexOf(DOT);
    if (dot < 0) {
      return Data.list(items);
    }
    if (dot == 0 || dot != items.size() - 2) {
      throw malformed("a dot must stand before the last datum of a list");
    }
    return Data.prepend(items.subList(0, dot), items.get(dot + 1));
  }

  private String restOfString() {
    int start = at;
    int end = text.indexOf('"', start);
    if (end < 0) {
      throw malformed("the string is not closed");
    }
    at = end + 1;
    return text.substring(start, end);
  }

  private Object atom(int start) {
    while (at < text.length() && !endsAtom(text.charAt(at))) {
      at++;
    }
    String token = text.substring(start, at);
    if ("#t".equals(token) || "#f".equals(token)) {
      return "#t".equals(token);
    }
    return isInteger(token) ? Long.valueOf(token) : new Symbol(token);
  }

  private static boolean isInteger(String token) {
    int start = token.startsWith("-") ? 1 : 0;
    int end = start;
    while (end < token.length() && Character.isDigit(token.charAt(end))) {
      end++;
    }
    return end > start && end == token.length();
  }

  private static boolean endsAtom(char next) {
    return Character.isWhitespace(next) || "()\";'".indexOf(next) >= 0;
  }

  private IllegalArgumentException malformed(String problem) {
    long line = 1 + text.substring(0, at).chars().filter(c -> c == '\n').count();
    return new IllegalArgumentException("line " + line + ": " + problem);
  }
}

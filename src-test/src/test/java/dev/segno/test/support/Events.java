package dev.segno.test.support;

import dev.segno.Control;
import dev.segno.Expr;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Records what a program does, in order, as words that a test compares with one string. */
public final class Events {
  private final List<String> words = Collections.synchronizedList(new ArrayList<>());

  public void add(Object word) {
    words.add(String.valueOf(word));
  }

  public Expr<Void> log(Object word) {
    return Expr.exec(() -> add(word));
  }

  /** Logs {@code >name} on each entry and {@code <name} on each exit. */
  public <T> Expr<T> wind(String name, Expr<T> body) {
    return Control.dynamicWind(log(">" + name), body, log("<" + name));
  }

  /** Logs {@code +name} when it is acquired and {@code -name} when it is released. */
  public <T> Expr<T> resource(String name, Expr<T> body) {
    return Expr.bracket(log("+" + name), held -> body, held -> log("-" + name));
  }

  public List<String> words() {
    return words;
  }

  @Override
  public String toString() {
    return String.join(" ", List.copyOf(words));
  }
}

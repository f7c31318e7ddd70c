package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.until;

import dev.segno.Expr;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** What has happened in a program, in order. */
public final class Events {
  private final List<String> seen = new CopyOnWriteArrayList<>();

  public Expr<Void> add(Object event) {
    return Expr.exec(() -> seen.add(String.valueOf(event)));
  }

  /** Runs {@code body} between the events "open NAME" and "close NAME". */
  public <T> Expr<T> resource(String name, Expr<T> body) {
    return Expr.bracket(add("open " + name), opened -> body, opened -> add("close " + name));
  }

  /** Waits until {@code event} has happened. */
  public Expr<Void> after(String event) {
    return until(() -> seen.contains(event));
  }

  public List<String> seen() {
    return seen;
  }
}

package dev.segno.test.support;

import dev.segno.Expr;
import dev.segno.generator.Generator;
import java.util.List;

/** Small generators that many tests start from. */
public final class Recipes {
  private Recipes() {}

  public static Generator<Integer> oneTo(int last) {
    return Generator.of(out -> Expr.range(1, last + 1, out::yield));
  }

  /** Yields 1, 2 and 3 while it holds the resource "file". */
  public static Generator<Integer> file(Events events) {
    return Generator.of(out -> events.resource("file", out.yieldAll(List.of(1, 2, 3))));
  }
}

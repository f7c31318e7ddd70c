package dev.segno.examples;

import dev.segno.Expr;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.generator.Generator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Backtracking: the search is written as if it always guessed right, and a handler tries all. */
public final class Queens {
  private static final Effect<List<Integer>, Integer> CHOOSE = Effect.named("choose");

  private Queens() {}

  private static Expr<List<Integer>> place(int size) {
    // Each resumption has its own locals but shares their objects, so the list is immutable.
    List<Integer> columns = List.of();
    while (columns.size() < size) {
      int column = CHOOSE.perform(safeColumns(columns, size)).await();
      columns = Stream.concat(columns.stream(), Stream.of(column)).toList();
    }
    return Expr.of(columns);
  }

  private static List<Integer> safeColumns(List<Integer> columns, int size) {
    return IntStream.range(0, size).filter(it -> isSafe(columns, it)).boxed().toList();
  }

  private static boolean isSafe(List<Integer> columns, int column) {
    for (int row = 0; row < columns.size(); row++) {
      int apart = Math.abs(columns.get(row) - column);
      if (apart == 0 || apart == columns.size() - row) {
        return false;
      }
    }
    return true;
  }

  private static Generator<List<Integer>> solutions(int size) {
    return Generator.of(
        out ->
            Handler.<List<Integer>, Void>returningWith(out::yield)
                .control(CHOOSE, (options, rest) -> Expr.forEach(options, rest::resume))
                .handle(place(size)));
  }

  public static void main(String[] args) {
    int size = 8;
    for (int column : solutions(size).stream().findFirst().orElseThrow()) {
      System.out.println(". ".repeat(column) + "Q" + " .".repeat(size - 1 - column));
    }
    System.out.println("the first of " + solutions(size).stream().count() + " solutions");
  }
}

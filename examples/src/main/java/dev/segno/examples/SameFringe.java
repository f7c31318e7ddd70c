package dev.segno.examples;

import dev.segno.Expr;
import dev.segno.generator.Generator;

/** Compares the leaves of two trees with two cursors, and stops at the first difference. */
public final class SameFringe {
  private sealed interface Tree {}

  private record Leaf(String label) implements Tree {}

  private record Fork(Tree left, Tree right) implements Tree {}

  private SameFringe() {}

  private static Expr<Void> walk(Tree tree, Generator.Sink<String> out) {
    if (tree instanceof Fork fork) {
      walk(fork.left(), out).await();
      return walk(fork.right(), out);
    }
    return out.yield(((Leaf) tree).label());
  }

  private static String compare(Tree first, Tree second) {
    try (var left = Generator.<String>of(out -> walk(first, out)).iterator();
        var right = Generator.<String>of(out -> walk(second, out)).iterator()) {
      int seen = 0;
      while (left.hasNext() && right.hasNext()) {
        seen++;
        if (!left.next().equals(right.next())) {
          return "different at leaf " + seen;
        }
      }
      return left.hasNext() || right.hasNext()
          ? "one ends after leaf " + seen
          : "the same " + seen + " leaves";
    }
  }

  public static void main(String[] args) {
    int size = 100_000;
    Tree leaning = new Leaf("1");
    Tree hanging = new Leaf(String.valueOf(size));
    for (int i = 1; i < size; i++) {
      leaning = new Fork(leaning, new Leaf(String.valueOf(i + 1)));
      hanging = new Fork(new Leaf(String.valueOf(size - i)), hanging);
    }
    System.out.println("left-deep and right-deep: " + compare(leaning, hanging));
    Tree extra = new Leaf("1");
    System.out.println("a leaf in front: " + compare(leaning, new Fork(extra, hanging)));
    System.out.println("a leaf behind: " + compare(leaning, new Fork(hanging, extra)));
  }
}

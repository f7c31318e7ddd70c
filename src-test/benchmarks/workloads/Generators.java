import dev.segno.Expr;
import dev.segno.generator.Generator;

/** The workloads of generators, pulled from plain Java. */
final class Generators {
  private Generators() {}

  static long flat(long n) {
    return sum(Generator.of(out -> count(0, n, out)));
  }

  static Expr<Void> count(long i, long n, Generator.Sink<Long> out) {
    return i == n ? Expr.unit() : out.yield(i).flatMap(unit -> count(i + 1, n, out));
  }

  static long operators(Generator<Long> values) {
    return sum(values.filter(i -> i % 2 == 0).map(i -> i * 3));
  }

  static long sum(Generator<Long> values) {
    long sum = 0;
    for (long value : values) {
      sum += value;
    }
    return sum;
  }

  static long tree(long height) {
    return checksum(Generator.of(out -> walk(Tree.complete(height), out)));
  }

  private static Expr<Void> walk(Tree tree, Generator.Sink<Long> out) {
    if (tree == null) {
      return Expr.unit();
    }
    return walk(tree.left(), out)
        .flatMap(left -> out.yield(tree.value()).flatMap(unit -> walk(tree.right(), out)));
  }

  static long checksum(Generator<Long> values) {
    long checksum = 0;
    for (long value : values) {
      checksum = Tree.checksum(checksum, value);
    }
    return checksum;
  }
}

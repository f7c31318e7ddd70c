package dev.segno.test.programs;

import dev.segno.Expr;
import dev.segno.generator.Generator;
import java.io.BufferedReader;
import java.io.StringReader;

public class Generators {
  record Tree(Tree left, int value, Tree right) {}

  static Expr<Void> walk(Tree tree, Generator.Sink<Integer> out) {
    return tree == null
        ? Expr.unit()
        : Expr.defer(() -> walk(tree.left(), out))
            .then(out.yield(tree.value()))
            .then(Expr.defer(() -> walk(tree.right(), out)));
  }

  static Expr<Void> fibonacci(long a, long b, Generator.Sink<Long> out) {
    return out.yield(a).flatMap(ignored -> fibonacci(b, a + b, out));
  }

  static Expr<Void> lines(BufferedReader reader, Generator.Sink<String> out) {
    return Expr.call(reader::readLine)
        .flatMap(
            line ->
                line == null
                    ? Expr.unit()
                    : out.yield(line).flatMap(ignored -> lines(reader, out)));
  }

  static Generator<Integer> countdown(int n) {
    return Generator.of(
        out -> n == 0 ? Expr.unit() : out.yield(n).then(out.yieldAll(countdown(n - 1))));
  }

  public static void main(String[] args) {
    Generator<Long> fibonacci = Generator.of(out -> fibonacci(0, 1, out));
    System.out.println(fibonacci.stream().filter(n -> n % 2 == 0).limit(6).toList());

    Tree spine = null;
    for (int i = 1; i <= 1_000_000; i++) {
      spine = new Tree(spine, i, null);
    }
    Tree root = spine;
    long sum = 0;
    for (int value : Generator.<Integer>of(out -> walk(root, out))) {
      sum += value;
    }
    System.out.println(sum);
    System.out.println(countdown(200_000).stream().count());

    Generator<String> file =
        Generator.of(
            out ->
                Expr.using(
                        () -> new BufferedReader(new StringReader("one\ntwo\nthree")),
                        reader -> lines(reader, out))
                    .ensuring(Expr.exec(() -> System.out.println("closed"))));
    try (Generator.Cursor<String> cursor = file.iterator()) {
      System.out.println(cursor.next());
    }
    System.out.println(file.toList());
  }
}

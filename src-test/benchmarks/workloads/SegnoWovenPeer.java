import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.generator.Generator;
import java.util.function.LongUnaryOperator;

/** Some of the workloads in direct style. */
public final class SegnoWovenPeer implements Harness.Peer {
  private static final State<Long> COUNTER = State.named("counter");
  private static final Effect<Long, Long> PICK = Effect.named("pick");
  private static final Effect<Void, Void> FAIL = Effect.named("fail");

  @Override
  public LongUnaryOperator workload(String name) {
    return switch (name) {
      case "countdown" -> n -> COUNTER.with(n, countToZero()).run();
      case "iterator" -> n -> InPlaceEffects.totalEmitted(emitUpTo(n)).run();
      case "nqueens" -> n -> queens(n).run();
      case "gen_flat" -> n -> Generators.sum(Generator.of(out -> count(n, out)));
      case "gen_pipeline" -> n -> Generators.pipeline(Generator.of(out -> count(n, out)));
      case "gen_tree" ->
          n ->
              Generators.checksum(
                  Generator.of(out -> n == 0 ? Expr.unit() : walk(Tree.complete(n), out)));
      default -> throw new IllegalArgumentException(name);
    };
  }

  private static Expr<Long> countToZero() {
    while (true) {
      long i = COUNTER.read().await();
      if (i == 0) {
        return Expr.of(i);
      }
      COUNTER.write(i - 1).await();
    }
  }

  private static Expr<Void> emitUpTo(long n) {
    for (long i = 0; i <= n; i++) {
      InPlaceEffects.EMIT.perform(i).await();
    }
    return Expr.unit();
  }

  private static Expr<Long> queens(long n) {
    return Handler.<Numbers, Long>returning(placed -> 1L)
        .abort(FAIL, unit -> Expr.of(0L))
        .control(PICK, SegnoWovenPeer::sumOverRows)
        .handle(place(n, n));
  }

  private static Expr<Long> sumOverRows(long size, Continuation<Long, Long> k) {
    long sum = 0;
    for (long row = 1; row <= size; row++) {
      sum += k.resume(row).await();
    }
    return Expr.of(sum);
  }

  private static Expr<Numbers> place(long columns, long size) {
    if (columns == 0) {
      return Expr.of(null);
    }
    Numbers placed = place(columns - 1, size).await();
    long row = PICK.perform(size).await();
    if (CapturingEffects.attacked(row, placed)) {
      FAIL.perform().await();
    }
    return Expr.of(new Numbers(row, placed));
  }

  private static Expr<Void> count(long n, Generator.Sink<Long> out) {
    for (long i = 0; i < n; i++) {
      out.yield(i).await();
    }
    return Expr.unit();
  }

  // Like the Kotlin peer's, it does not descend into empty children: a woven call is lazy, so
  // even one that returns at once costs a frame.
  private static Expr<Void> walk(Tree tree, Generator.Sink<Long> out) {
    if (tree.left() != null) {
      walk(tree.left(), out).await();
    }
    out.yield(tree.value()).await();
    return tree.right() == null ? Expr.unit() : walk(tree.right(), out);
  }
}

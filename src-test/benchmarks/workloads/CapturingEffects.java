import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;

/** The effect programs with a clause that has to capture its continuation. */
final class CapturingEffects {
  private static final long MODULUS = 1_000_000_007;

  private static final Effect<Long, Long> PICK = Effect.named("pick");
  private static final Effect<Void, Long> FAIL = Effect.named("fail");
  private static final Effect<Long, Void> YIELD = Effect.named("yield");
  private static final Effect<Void, Boolean> CHOOSE = Effect.named("choose");
  private static final Effect<Long, Void> OP = Effect.named("op");

  private static final Expr<Long> FAILURE = FAIL.perform();
  private static final Expr<Numbers> NO_PLACEMENT = FAILURE.thenReturn(null);
  private static final Expr<Boolean> CHOICE = CHOOSE.perform();

  private CapturingEffects() {}

  static Expr<Long> queens(long n) {
    return Handler.<Numbers, Long>returning(placed -> 1L)
        .abort(FAIL, unit -> Expr.of(0L))
        .control(PICK, (size, k) -> sumOverRows(k, 1, size, 0))
        .handle(place(n, n));
  }

  private static Expr<Long> sumOverRows(Continuation<Long, Long> k, long row, long size, long sum) {
    return row > size
        ? Expr.of(sum)
        : k.resume(row).flatMap(count -> sumOverRows(k, row + 1, size, sum + count));
  }

  private static Expr<Numbers> place(long columns, long size) {
    if (columns == 0) {
      return Expr.of(null);
    }
    return place(columns - 1, size)
        .flatMap(placed -> PICK.perform(size).flatMap(row -> addQueen(row, placed)));
  }

  private static Expr<Numbers> addQueen(long row, Numbers placed) {
    return attacked(row, placed) ? NO_PLACEMENT : Expr.of(new Numbers(row, placed));
  }

  static boolean attacked(long row, Numbers placed) {
    long distance = 1;
    for (Numbers queen = placed; queen != null; queen = queen.rest()) {
      long gap = Math.abs(queen.first() - row);
      if (gap == 0 || gap == distance++) {
        return true;
      }
    }
    return false;
  }

  /** A value and the way to the next one; {@code null} marks the end. */
  record Yielded(long value, Continuation<Void, Yielded> rest) {}

  static Expr<Long> generator(long height) {
    return Handler.<Void, Yielded>returning(unit -> null)
        .control(YIELD, (value, k) -> Expr.of(new Yielded(value, k)))
        .handle(walk(Tree.complete(height)))
        .flatMap(first -> sumYielded(first, 0));
  }

  private static Expr<Void> walk(Tree tree) {
    if (tree == null) {
      return Expr.unit();
    }
    return walk(tree.left())
        .flatMap(left -> YIELD.perform(tree.value()).flatMap(unit -> walk(tree.right())));
  }

  private static Expr<Long> sumYielded(Yielded yielded, long sum) {
    if (yielded == null) {
      return Expr.of(sum);
    }
    long total = sum + yielded.value();
    return yielded.rest().resume(null).flatMap(next -> sumYielded(next, total));
  }

  static Expr<Long> treeExplore(long height) {
    Tree tree = Tree.complete(height);
    long[] state = {0};
    Handler<Long, Numbers> paths =
        Handler.<Long, Numbers>returning(result -> new Numbers(result, null))
            .control(CHOOSE, (unit, k) -> k.resume(true).zip(k.resume(false), Numbers::append));
    Expr<Long> round =
        paths
            .handle(Expr.defer(() -> explore(tree, state)))
            .map(results -> state[0] = results.max());
    return Expr.range(0, 10, i -> round).map(unit -> state[0]);
  }

  private static Expr<Long> explore(Tree tree, long[] state) {
    if (tree == null) {
      return Expr.of(state[0]);
    }
    return CHOICE.flatMap(
        left -> {
          state[0] = mix(state[0], tree.value());
          return explore(left ? tree.left() : tree.right(), state)
              .map(below -> mix(tree.value(), below));
        });
  }

  static Expr<Long> triples(long n) {
    return Handler.<Long>identity()
        .abort(FAIL, unit -> Expr.of(0L))
        .control(
            CHOOSE, (unit, k) -> k.resume(true).zip(k.resume(false), (x, y) -> (x + y) % MODULUS))
        .handle(
            choice(n)
                .flatMap(
                    a -> choice(a - 1).flatMap(b -> choice(b - 1).flatMap(c -> hash(a, b, c, n)))));
  }

  private static Expr<Long> choice(long top) {
    return top < 1 ? FAILURE : CHOICE.flatMap(heads -> heads ? Expr.of(top) : choice(top - 1));
  }

  private static Expr<Long> hash(long a, long b, long c, long n) {
    return a + b + c == n ? Expr.of((53 * a + 2809 * b + 148877 * c) % MODULUS) : FAILURE;
  }

  static Expr<Long> resumeNonTail(long n) {
    Handler<Long, Long> mixing =
        Handler.<Long>identity().control(OP, (x, k) -> k.resume(null).map(y -> mix(x, y)));
    return reseed(mixing, 1000, n, 0);
  }

  private static Expr<Long> reseed(Handler<Long, Long> mixing, long rounds, long n, long seed) {
    return rounds == 0
        ? Expr.of(seed)
        : mixing.handle(operate(n, seed)).flatMap(next -> reseed(mixing, rounds - 1, n, next));
  }

  private static Expr<Long> operate(long i, long seed) {
    return i == 0 ? Expr.of(seed) : OP.perform(i).flatMap(unit -> operate(i - 1, seed));
  }

  static long mix(long x, long y) {
    return Math.abs(x - 503 * y + 37) % 1009;
  }
}

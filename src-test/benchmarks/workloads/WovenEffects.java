import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import java.util.function.LongUnaryOperator;

/** The ten effect programs in direct style. */
final class WovenEffects {
  private static final long MODULUS = 1_000_000_007;

  private static final State<Long> COUNTER = State.named("counter");
  private static final Effect<Long, Long> DONE = Effect.named("done");
  private static final Effect<Long, Long> PICK = Effect.named("pick");
  private static final Effect<Void, Long> FAIL = Effect.named("fail");
  private static final Effect<Long, Void> YIELD = Effect.named("yield");
  private static final Effect<Void, Boolean> CHOOSE = Effect.named("choose");
  private static final Effect<Long, Void> OP = Effect.named("op");

  private WovenEffects() {}

  static LongUnaryOperator workload(String name) {
    return switch (name) {
      case "countdown" -> n -> COUNTER.with(n, countToZero()).run();
      case "product_early" -> n -> productEarly(n).run();
      case "iterator" -> n -> InPlaceEffects.totalEmitted(emitUpTo(n)).run();
      case "nqueens" -> n -> queens(n).run();
      case "generator" -> n -> generator(n).run();
      case "tree_explore" -> n -> treeExplore(n).run();
      case "triples" -> n -> triples(n).run();
      case "parsing_dollars" -> n -> InPlaceEffects.parsingDollars(n, parse()).run();
      case "resume_nontail" -> n -> resumeNonTail(n).run();
      case "handler_sieve" -> n -> InPlaceEffects.EVERY_NUMBER.handle(sieve(2, n, 0)).run();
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

  private static Expr<Long> productEarly(long n) {
    Numbers numbers = null;
    for (long i = 0; i <= 1000; i++) {
      numbers = new Numbers(i, numbers);
    }
    Handler<Long, Long> early = Handler.<Long>identity().abort(DONE, Expr::of);
    return SegnoWovenPeer.sumOfRounds(n, early.handle(product(numbers)));
  }

  private static Expr<Long> product(Numbers numbers) {
    if (numbers.first() == 0) {
      return DONE.perform(0L);
    }
    return Expr.of(numbers.first() * product(numbers.rest()).await());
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
        .control(PICK, WovenEffects::sumOverRows)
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

  private static Expr<Long> generator(long height) {
    CapturingEffects.Yielded next =
        Handler.<Void, CapturingEffects.Yielded>returning(unit -> null)
            .control(YIELD, (value, k) -> Expr.of(new CapturingEffects.Yielded(value, k)))
            .handle(walk(Tree.complete(height)))
            .await();
    long sum = 0;
    while (next != null) {
      sum += next.value();
      next = next.rest().resume(null).await();
    }
    return Expr.of(sum);
  }

  private static Expr<Void> walk(Tree tree) {
    if (tree != null) {
      walk(tree.left()).await();
      YIELD.perform(tree.value()).await();
      walk(tree.right()).await();
    }
    return Expr.unit();
  }

  private static Expr<Long> treeExplore(long height) {
    Tree tree = Tree.complete(height);
    long[] state = {0};
    Handler<Long, Numbers> paths =
        Handler.<Long, Numbers>returning(result -> new Numbers(result, null))
            .control(
                CHOOSE,
                (unit, k) ->
                    Expr.of(Numbers.append(k.resume(true).await(), k.resume(false).await())));
    for (int round = 0; round < 10; round++) {
      state[0] = paths.handle(explore(tree, state)).await().max();
    }
    return Expr.of(state[0]);
  }

  private static Expr<Long> explore(Tree tree, long[] state) {
    if (tree == null) {
      return Expr.of(state[0]);
    }
    Tree next = CHOOSE.perform().await() ? tree.left() : tree.right();
    state[0] = CapturingEffects.mix(state[0], tree.value());
    return Expr.of(CapturingEffects.mix(tree.value(), explore(next, state).await()));
  }

  private static Expr<Long> triples(long n) {
    return Handler.<Long>identity()
        .abort(FAIL, unit -> Expr.of(0L))
        .control(
            CHOOSE,
            (unit, k) -> Expr.of((k.resume(true).await() + k.resume(false).await()) % MODULUS))
        .handle(triple(n));
  }

  private static Expr<Long> triple(long n) {
    long a = choice(n).await();
    long b = choice(a - 1).await();
    long c = choice(b - 1).await();
    return a + b + c == n ? Expr.of((53 * a + 2809 * b + 148877 * c) % MODULUS) : FAIL.perform();
  }

  private static Expr<Long> choice(long top) {
    for (long i = top; i >= 1; i--) {
      if (CHOOSE.perform().await()) {
        return Expr.of(i);
      }
    }
    return FAIL.perform();
  }

  private static Expr<Void> parse() {
    long dollars = 0;
    while (true) {
      char character = InPlaceEffects.READ.perform().await();
      if (character == '$') {
        dollars++;
      } else if (character == '\n') {
        InPlaceEffects.EMIT.perform(dollars).await();
        dollars = 0;
      } else {
        return InPlaceEffects.STOP.perform();
      }
    }
  }

  private static Expr<Long> resumeNonTail(long n) {
    Handler<Long, Long> mixing =
        Handler.<Long>identity()
            .control(OP, (x, k) -> Expr.of(CapturingEffects.mix(x, k.resume(null).await())));
    long seed = 0;
    for (int round = 0; round < 1000; round++) {
      seed = mixing.handle(operate(n, seed)).await();
    }
    return Expr.of(seed);
  }

  private static Expr<Long> operate(long n, long seed) {
    for (long i = n; i > 0; i--) {
      OP.perform(i).await();
    }
    return Expr.of(seed);
  }

  private static Expr<Long> sieve(long from, long n, long sum) {
    for (long i = from; i < n; i++) {
      if (InPlaceEffects.PRIME.perform(i).await()) {
        return InPlaceEffects.withoutMultiplesOf(i).handle(sieve(i + 1, n, sum + i));
      }
    }
    return Expr.of(sum);
  }
}

import dev.segno.Expr;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;

/** The effect programs whose clauses all resume at once or never, and so capture nothing. */
final class InPlaceEffects {
  private static final State<Long> COUNTER = State.named("counter");
  private static final Effect<Long, Long> DONE = Effect.named("done");
  static final Effect<Long, Void> EMIT = Effect.named("emit");
  static final Effect<Void, Void> STOP = Effect.named("stop");
  static final Effect<Void, Character> READ = Effect.named("read");
  static final Effect<Long, Boolean> PRIME = Effect.named("prime");

  private static final Expr<Long> READ_COUNTER = COUNTER.read();
  private static final Expr<Character> READ_CHARACTER = READ.perform();

  static final Handler<Long, Long> EVERY_NUMBER =
      Handler.<Long>identity().answer(PRIME, e -> Expr.of(true));

  private InPlaceEffects() {}

  static Expr<Long> countdown(long n) {
    return COUNTER.with(n, countToZero());
  }

  private static Expr<Long> countToZero() {
    return READ_COUNTER.flatMap(
        i -> i == 0 ? Expr.of(i) : COUNTER.write(i - 1).flatMap(unit -> countToZero()));
  }

  static Expr<Long> productEarly(long n) {
    Numbers numbers = null;
    for (long i = 0; i <= 1000; i++) {
      numbers = new Numbers(i, numbers);
    }
    Handler<Long, Long> early = Handler.<Long>identity().abort(DONE, Expr::of);
    return Sequencing.sumOfRounds(n, early.handle(product(numbers)));
  }

  private static Expr<Long> product(Numbers numbers) {
    long first = numbers.first();
    return first == 0
        ? DONE.perform(0L)
        : Expr.defer(() -> product(numbers.rest())).map(rest -> first * rest);
  }

  static Expr<Long> iterator(long n) {
    return totalEmitted(emitFrom(0, n));
  }

  private static Expr<Void> emitFrom(long i, long n) {
    return i > n ? Expr.unit() : EMIT.perform(i).flatMap(unit -> emitFrom(i + 1, n));
  }

  static Expr<Long> totalEmitted(Expr<Void> body) {
    long[] total = {0};
    return Handler.<Void, Long>returning(unit -> total[0])
        .answer(
            EMIT,
            x -> {
              total[0] += x;
              return Expr.unit();
            })
        .handle(body);
  }

  static Expr<Long> parsingDollars(long n) {
    return parsingDollars(n, parse(0));
  }

  static Expr<Long> parsingDollars(long n, Expr<Void> parser) {
    Text text = new Text(n);
    Handler<Void, Void> stopping = Handler.<Void>identity().abort(STOP, unit -> Expr.unit());
    Handler<Void, Void> reading = Handler.<Void>identity().answer(READ, unit -> text.next());
    return totalEmitted(stopping.handle(reading.handle(parser)));
  }

  private static Expr<Void> parse(long dollars) {
    return READ_CHARACTER.flatMap(
        character ->
            switch (character) {
              case '$' -> parse(dollars + 1);
              case '\n' -> EMIT.perform(dollars).flatMap(unit -> parse(0));
              default -> STOP.perform();
            });
  }

  private static final class Text {
    private final long lines;
    private long line;
    private long dollarsLeft;

    Text(long lines) {
      this.lines = lines;
    }

    Expr<Character> next() {
      if (line > lines) {
        return STOP.perform().thenReturn('\0');
      }
      if (dollarsLeft == 0) {
        dollarsLeft = ++line;
        return Expr.of('\n');
      }
      dollarsLeft--;
      return Expr.of('$');
    }
  }

  static Expr<Long> handlerSieve(long n) {
    return EVERY_NUMBER.handle(sieve(2, n, 0));
  }

  private static Expr<Long> sieve(long i, long n, long sum) {
    if (i >= n) {
      return Expr.of(sum);
    }
    return PRIME
        .perform(i)
        .flatMap(
            prime ->
                prime
                    ? withoutMultiplesOf(i).handle(sieve(i + 1, n, sum + i))
                    : sieve(i + 1, n, sum));
  }

  static Handler<Long, Long> withoutMultiplesOf(long prime) {
    return Handler.<Long>identity()
        .answer(PRIME, e -> e % prime == 0 ? Expr.of(false) : PRIME.perform(e));
  }
}

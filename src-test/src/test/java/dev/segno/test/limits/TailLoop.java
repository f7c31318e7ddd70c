package dev.segno.test.limits;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.MarkKey;
import dev.segno.Parameter;
import dev.segno.Parameterization;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.generator.Generator;
import dev.segno.test.support.Recipes;
import java.io.IOException;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Loops that must take no space. Each gives 0 once it has counted down. */
enum TailLoop {
  FLAT_MAP(20_000_000, n -> loop(n, rest -> Expr.unit().flatMap(none -> rest))),
  THEN(n -> loop(n, rest -> Expr.unit().then(rest))),
  ITERATE(n -> Expr.iterate(n, left -> left > 0, left -> Expr.of(left).map(m -> m - 1))),
  FOR_EACH(
      n ->
          Expr.forEach(() -> IntStream.range(0, n).iterator(), m -> Expr.of(m).map(same -> same))
              .thenReturn(0)),
  MARK(20_000_000, n -> loop(n, rest -> Keys.MARK.with(rest, rest))),
  BINDINGS(20_000_000, n -> loop(n, rest -> Keys.PARAMETER.with(1, Keys.MARK.with(2, rest)))),
  PARAMETERIZATION(
      n -> loop(n, rest -> Keys.PARAMETER.with(1, Parameterization.current().with(rest)))),
  NAMED(n -> loop(n, rest -> rest.named("even").named("odd"))),
  RECOVERY(
      n ->
          loop(
              n, rest -> Expr.<Integer>raise(Keys.FAILURE).catching(IOException.class, e -> rest))),
  ABORT(n -> Keys.TAG.prompt(loop(n, Keys.TAG::abortWith))),
  JUMP(n -> loop(n, rest -> Control.callCC(k -> k.jumpWith(rest)))),
  TAIL_COMPOSITION(
      20_000_000,
      n ->
          Keys.TAG.prompt(
              loop(
                  n,
                  rest -> Keys.MARK.with(1, Keys.TAG.<Integer>capture(k -> k.resumeWith(rest)))))),
  SHIFT(n -> Keys.TAG.prompt(repeat(n, Keys.TAG.shift(k -> k.resume(null))))),
  CONTROL(
      n ->
          Keys.TAG.prompt(
              repeat(n, Keys.TAG.control(k -> Keys.MARK.with(1, k.resume(null))))
                  .map(zero -> zero))),
  ANSWER_CLAUSE(
      n ->
          Keys.PLAIN
              .answer(Keys.TICK, none -> Expr.unit().then(Expr.unit()))
              .handle(repeat(n, Keys.TICK.perform()))),
  CONTROL_CLAUSE(n -> Keys.RESUMING.handle(Keys.STATE.with(0, repeat(n, Keys.TICK.perform())))),
  CONTROL_CLAUSE_OWNING_A_CLEANUP(
      n ->
          Keys.RESUMING
              .handle(Layer.BRACKET.around(repeat(n, Keys.TICK.perform())))
              .map(one -> one - 1)),
  SHALLOW_CLAUSE(20_000_000, n -> shallowly(repeat(n, Keys.TICK.perform()))),
  SHALLOW_CLAUSE_OWNING_A_CLEANUP(
      n -> shallowly(repeat(n, Keys.TICK.perform()).ensuring(Expr.unit()))),
  LAZY(n -> loop(n, rest -> Lazy.of(rest).force())),
  CURSOR(
      20_000_000,
      n ->
          Expr.call(
              () ->
                  Recipes.oneTo(Integer.MAX_VALUE - 1).stream().skip(n).findFirst().orElseThrow()
                      - n
                      - 1)),
  EACH(20_000_000, n -> Recipes.oneTo(n).each(Expr::of).thenReturn(0)),
  YIELD_IN_A_WIND(
      n ->
          last(
              Generator.of(
                  out ->
                      Control.dynamicWind(
                          Expr.unit(), out.yieldAll(countdown(n, body -> body)), Expr.unit())))),
  TAIL_DELEGATION(20_000_000, n -> last(countdown(n, body -> body))),
  TAIL_DELEGATION_UNDER_A_BINDING(n -> last(countdown(n, body -> Keys.PARAMETER.with(1, body))));

  private static final class Keys {
    static final MarkKey<Object> MARK = MarkKey.named("mark");
    static final Parameter<Integer> PARAMETER = Parameter.of("parameter", 0);
    static final PromptTag<Integer> TAG = PromptTag.named("tag");
    static final State<Integer> STATE = State.named("state");
    static final Effect<Void, Void> TICK = Effect.named("tick");
    static final Handler<Integer, Integer> PLAIN = Handler.identity();
    static final Handler<Integer, Integer> RESUMING =
        PLAIN.control(TICK, (none, k) -> k.resume(null));
    static final Handler<Integer, Integer> SHALLOW =
        PLAIN.shallow(TICK, (none, k) -> shallowly(k.resume(null)));
    static final IOException FAILURE = new IOException();
  }

  private final int turns;
  private final IntFunction<Expr<Integer>> program;

  /** Two million turns are ten times the depth limit of a small heap. */
  TailLoop(IntFunction<Expr<Integer>> program) {
    this(2_000_000, program);
  }

  TailLoop(int turns, IntFunction<Expr<Integer>> program) {
    this.turns = turns;
    this.program = program;
  }

  /** The property {@code segno.turns} gives every loop that many turns. */
  Expr<Integer> program() {
    return program.apply(Integer.getInteger("segno.turns", turns));
  }

  private static Expr<Integer> loop(int left, UnaryOperator<Expr<Integer>> turn) {
    return left == 0 ? Expr.of(0) : turn.apply(Expr.defer(() -> loop(left - 1, turn)));
  }

  private static Expr<Integer> repeat(int turns, Expr<Void> step) {
    return Expr.range(0, turns, turn -> step).thenReturn(0);
  }

  private static Expr<Integer> shallowly(Expr<Integer> body) {
    return Keys.SHALLOW.handle(body);
  }

  private static Generator<Integer> countdown(int from, UnaryOperator<Expr<Void>> scope) {
    return Generator.of(
        out ->
            scope.apply(
                out.yield(from)
                    .then(from == 0 ? Expr.unit() : out.yieldAll(countdown(from - 1, scope)))));
  }

  private static Expr<Integer> last(Generator<Integer> generator) {
    return Expr.call(() -> generator.stream().reduce(-1, (earlier, later) -> later));
  }
}

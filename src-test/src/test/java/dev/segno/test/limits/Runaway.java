package dev.segno.test.limits;

import dev.segno.Control;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.MarkKey;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.generator.Generator;
import java.io.IOException;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/** Endless recursion by other means than a {@link Layer}. */
enum Runaway {
  TAIL_CATCHING(rest -> rest.catching(ArithmeticException.class, Expr::raise)),
  FRESH_KEYS(rest -> MarkKey.named("fresh").with(1, rest)),
  LAZY(rest -> Lazy.of(rest.map(n -> n)).force()),
  BARRIER(Control::barrier),
  ANSWER_CLAUSE(
      rest ->
          performUnder((handler, effect) -> handler.answer(effect, none -> rest), body -> body)),
  PENDING_RESUME(
      rest ->
          performUnder(
              (handler, effect) -> handler.control(effect, (none, k) -> rest.flatMap(k::resume)),
              body -> body)),
  OWNED_CLEANUP(
      rest ->
          performUnder(
              (handler, effect) -> handler.control(effect, (none, k) -> rest.flatMap(k::resume)),
              Layer.BRACKET::around)),
  CAPTURED_FRAMES(
      rest ->
          performUnder(
              (handler, effect) -> handler.control(effect, (none, k) -> k.resumeWith(rest)),
              body -> body)),
  HANDLER_AT_THE_RAISE(
      rest ->
          Exceptions.withHandler(
              IOException.class,
              e -> rest,
              Exceptions.raiseContinuable(Shared.CONDITION, Integer.class))),
  DELEGATION(
      rest ->
          Generator.of(out -> out.yieldAll(Generator.of(inner -> rest)))
              .each(Expr::of)
              .thenReturn(0)),
  CONSUMER(
      rest ->
          Generator.of(out -> Layer.BRACKET.around(out.yield(1).thenReturn(0)))
              .each(n -> rest)
              .thenReturn(0)),
  NESTED_RUN(rest -> Layer.BRACKET.around(Expr.call(rest::run))),
  NESTED_CURSOR(
      rest -> Expr.call(() -> Generator.of(out -> Layer.BRACKET.around(rest)).toList().size()));

  private final UnaryOperator<Expr<Integer>> level;

  Runaway(UnaryOperator<Expr<Integer>> level) {
    this.level = level;
  }

  Expr<Integer> program() {
    return level.apply(Expr.defer(this::program));
  }

  private static Expr<Integer> performUnder(
      BiFunction<Handler<Integer, Integer>, Effect<Void, Integer>, Handler<Integer, Integer>>
          clause,
      UnaryOperator<Expr<Integer>> scope) {
    return clause
        .apply(Handler.identity(), Shared.EFFECT)
        .handle(scope.apply(Shared.EFFECT.perform()));
  }

  private static final class Shared {
    static final Effect<Void, Integer> EFFECT = Effect.named("effect");
    static final IOException CONDITION = new IOException();
  }
}

package dev.segno.test.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.generator.Generator;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A million levels need no Java stack. Work that was not linear would never end here. */
@Timeout(value = 2, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DepthTest {
  private static final int MILLION = 1_000_000;

  /** The depth of the many variations, which the property {@code segno.levels} can raise. */
  private static final int DEEP = Integer.getInteger("segno.levels", 100_000);

  private final Effect<Integer, Integer> ask = Effect.named("ask");
  private final Handler<Integer, Integer> plain = Handler.identity();
  private final IOException failure = new IOException();

  @AfterEach
  void everyLevelHasBeenCleanedUp() {
    assertThat(Layer.OPEN.getAndSet(0)).isZero();
  }

  private static <T> T run(Expr<T> program) {
    return Control.maxDepth().with(20L * MILLION, program).run();
  }

  private static Expr<Integer> nest(
      int levels, UnaryOperator<Expr<Integer>> level, Expr<Integer> innermost) {
    return levels == 0
        ? innermost
        : level.apply(Expr.defer(() -> nest(levels - 1, level, innermost)));
  }

  @Test
  void flatMapsNestToTheLeftAndToTheRight() {
    Expr<Integer> left = Expr.of(0);
    Expr<Integer> right = Expr.of(-1);
    for (int i = 0; i < MILLION; i++) {
      Expr<Integer> rest = right;
      left = left.flatMap(n -> Expr.of(n + 1));
      right = Expr.unit().flatMap(none -> rest);
    }
    assertThat(List.of(left.run(), right.run())).containsExactly(MILLION, -1);
  }

  @ParameterizedTest
  @EnumSource
  void aValueReturnsThroughAMillionLevels(Layer layer) {
    assertThat(run(layer.nest(MILLION, Expr.of(0)))).isEqualTo(MILLION);
  }

  @ParameterizedTest
  @EnumSource
  void aValueReturnsAfterASuspensionOfEveryLevel(Layer layer) {
    assertThat(
            run(plain.control(ask, (n, k) -> k.resume(n)).handle(layer.nest(DEEP, ask.perform(0)))))
        .isEqualTo(DEEP);
  }

  @ParameterizedTest
  @EnumSource
  void aFailureLeavesEveryLevel(Layer layer) {
    assertThatThrownBy(() -> run(layer.nest(DEEP, Expr.raise(failure)))).cause().isSameAs(failure);
  }

  @ParameterizedTest
  @EnumSource
  void anAbortLeavesEveryLevel(Layer layer) {
    PromptTag<Integer> tag = PromptTag.named("outermost");
    assertThat(run(tag.prompt(layer.nest(DEEP, tag.abort(-1))))).isEqualTo(-1);
  }

  @ParameterizedTest
  @EnumSource
  void aJumpLeavesEveryLevel(Layer layer) {
    assertThat(run(Control.<Integer>callCC(exit -> layer.nest(DEEP, exit.jump(-1))))).isEqualTo(-1);
  }

  @ParameterizedTest
  @EnumSource(names = {"WIND", "ENSURING", "BRACKET"})
  void aDiscardLeavesEveryLevel(Layer layer) {
    assertThat(
            run(
                plain
                    .control(ask, (n, k) -> k.discard().thenReturn(n))
                    .handle(layer.nest(DEEP, ask.perform(-1)))))
        .isEqualTo(-1);
  }

  @Test
  void lookupsAtEveryLevelReachTheOutermost() {
    Parameter<Integer> parameter = Parameter.of("parameter", 0);
    State<Integer> state = State.named("state");
    Expr<Integer> lookUp =
        parameter.read().flatMap(ask::perform).flatMap(one -> state.update(n -> n + one));
    Expr<Integer> levels =
        nest(DEEP, body -> Layer.PROMPT.around(lookUp.then(body)).then(lookUp), Expr.of(0));
    assertThat(run(parameter.with(1, state.with(0, plain.answer(ask, Expr::of).handle(levels)))))
        .isEqualTo(2 * DEEP);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tail answer", "answer", "abort", "control", "shallow"})
  void anEffectIsForwardedByEveryHandler(String clause) {
    Handler<Integer, Integer> forwarding =
        switch (clause) {
          case "tail answer" -> plain.answer(ask, n -> ask.perform(n + 1));
          case "answer" -> plain.answer(ask, n -> ask.perform(n).map(m -> m + 1));
          case "abort" -> plain.abort(ask, n -> ask.perform(n + 1));
          case "control" -> plain.control(ask, (n, k) -> ask.perform(n + 1).flatMap(k::resume));
          default -> plain.shallow(ask, (n, k) -> ask.perform(n + 1).flatMap(k::resume));
        };
    assertThat(
            run(
                plain
                    .control(ask, (n, k) -> k.resume(n))
                    .handle(nest(DEEP, forwarding::handle, ask.perform(0)))))
        .isEqualTo(DEEP);
  }

  @Test
  void continuationsThatOwnEachOtherAreAllDiscarded() {
    Handler<Integer, Integer> forwarding =
        plain.control(ask, (n, k) -> ask.perform(n + 1).flatMap(k::resume));
    Expr<Integer> levels =
        nest(DEEP, body -> forwarding.handle(Layer.ENSURING.around(body)), ask.perform(0));
    assertThat(run(plain.abort(ask, Expr::of).handle(levels))).isEqualTo(DEEP);
  }

  @ParameterizedTest
  @EnumSource(names = {"CATCHING", "WITH_HANDLER"})
  void aFailureIsRaisedAgainByEveryHandler(Layer layer) {
    ArithmeticException passedOn = new ArithmeticException();
    assertThatThrownBy(() -> run(layer.nest(DEEP, Expr.raise(passedOn)))).isSameAs(passedOn);
  }

  @Test
  void everyWindThunkMayFailInTurn() {
    Expr<Integer> levels =
        nest(
            DEEP,
            body -> Control.dynamicWind(Layer.ENTER, body, Layer.LEAVE.then(Expr.raise(failure))),
            Expr.of(0));
    assertThatThrownBy(() -> run(levels)).cause().isSameAs(failure);
  }

  @Test
  void promisesForceEachOther() {
    assertThat(run(nest(DEEP, body -> Lazy.of(body.map(n -> n + 1)).force(), Expr.of(0))))
        .isEqualTo(DEEP);
  }

  /** Each level yields on the way in, and has work left when its delegate ends. */
  private static Generator<Integer> delegating(int levels, boolean withCleanups) {
    return Generator.of(
        out -> {
          if (levels == 0) {
            return Expr.unit();
          }
          Expr<Integer> level =
              out.yield(levels)
                  .then(out.yieldAll(delegating(levels - 1, withCleanups)))
                  .thenReturn(0);
          return withCleanups ? Layer.ENSURING.around(level) : level;
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void delegatingGeneratorsAreReadByACursor(boolean withCleanups) {
    assertThat(run(Expr.call(delegating(MILLION, withCleanups).stream()::count)))
        .isEqualTo(MILLION);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void delegatingGeneratorsAreReadByEach(boolean withCleanups) {
    State<Integer> count = State.named("count");
    assertThat(
            run(
                count.with(
                    0,
                    delegating(MILLION, withCleanups)
                        .each(n -> count.update(c -> c + 1))
                        .then(count.read()))))
        .isEqualTo(MILLION);
  }

  @Test
  void delegatingGeneratorsAreClosedAtTheirDeepest() {
    PromptTag<Void> stop = PromptTag.named("stop");
    run(stop.prompt(delegating(DEEP, true).each(n -> n == 1 ? stop.abort(null) : Expr.unit())));
    assertThat(Layer.OPEN).hasValue(0);

    try (Stream<Integer> stream = delegating(DEEP, true).stream()) {
      assertThat(run(Expr.call(() -> stream.anyMatch(n -> n == 1)))).isTrue();
      assertThat(Layer.OPEN).hasValue(DEEP);
    }
  }
}

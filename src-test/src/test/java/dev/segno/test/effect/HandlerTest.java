package dev.segno.test.effect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.test.support.Events;
import dev.segno.test.support.Parking;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class HandlerTest {
  private final Events events = new Events();
  private final Effect<Integer, Integer> ask = Effect.named("ask");
  private final Effect<Integer, Integer> other = Effect.named("other");
  private final Handler<Integer, Integer> plain = Handler.identity();

  @Test
  void theNearestHandlerWithAClauseTakesTheEffect() {
    Expr<Integer> inner = plain.answer(other, n -> Expr.of(-1)).handle(ask.perform(1));
    assertThat(
            plain
                .answer(ask, n -> Expr.of(-2))
                .handle(plain.answer(ask, n -> Expr.of(n + 1)).handle(inner))
                .run())
        .isEqualTo(2);
  }

  @Test
  void addingAClauseLeavesTheOldHandlerAsItWas() {
    Handler<Integer, Integer> first = plain.answer(ask, n -> Expr.of(1));
    Handler<Integer, Integer> second = first.abort(ask, n -> Expr.of(2));
    assertThat(List.of(first.handle(ask.perform()).run(), second.handle(ask.perform()).run()))
        .containsExactly(1, 2);
  }

  @Test
  void theReturnClauseRunsOutsideTheHandler() {
    Expr<Integer> inner =
        Handler.<Integer, Integer>returningWith(ask::perform)
            .answer(ask, n -> Expr.of(-1))
            .handle(Expr.of(1));
    assertThat(plain.answer(ask, n -> Expr.of(n + 1)).handle(inner).run()).isEqualTo(2);
  }

  @Test
  void anAbortClauseRunsAfterTheReleaseAndSkipsTheReturnClause() {
    Handler<Integer, String> handler =
        Handler.<Integer, String>returning(n -> "returned")
            .abort(ask, n -> events.log("after").thenReturn("aborted"));
    assertThat(handler.handle(events.resource("r", ask.perform(1))).run()).isEqualTo("aborted");
    assertThat(events).hasToString("+r -r after");
  }

  @Test
  void aControlContinuationIncludesTheHandlerAndItsReturnClause() {
    Handler<Integer, String> handler =
        Handler.<Integer, String>returning(n -> "=" + n)
            .control(ask, (n, k) -> k.resume(n).map(rest -> n + rest));
    assertThat(handler.handle(ask.perform(1).zip(ask.perform(2), Integer::sum)).run())
        .isEqualTo("12=3");
  }

  @Test
  void aShallowContinuationLeavesTheHandlerAndItsReturnClauseOut() {
    Handler<Integer, Integer> once =
        Handler.<Integer, Integer>returning(n -> -1).shallow(ask, (n, k) -> k.resume(10));
    assertThat(
            plain
                .answer(ask, n -> Expr.of(200))
                .handle(once.handle(ask.perform().zip(ask.perform(), Integer::sum)))
                .run())
        .isEqualTo(210);
  }

  @Test
  void everyKindOfClauseSendsItsOwnEffectOutward() {
    Fn<Integer, Expr<Integer>> forward = n -> ask.perform(n + 1);
    List<Handler<Integer, Integer>> forwarders =
        List.of(
            plain.answer(ask, forward),
            plain.answer(ask, n -> forward.apply(n).map(m -> m)),
            plain.abort(ask, forward),
            plain.control(ask, (n, k) -> forward.apply(n).flatMap(k::resume)),
            plain.shallow(ask, (n, k) -> forward.apply(n).flatMap(k::resume)));
    for (Handler<Integer, Integer> outer :
        List.of(
            plain.answer(ask, n -> Expr.of(n * 10)),
            plain.control(ask, (n, k) -> k.resume(n * 10)))) {
      for (Handler<Integer, Integer> middle : forwarders) {
        assertThat(forwarders)
            .allSatisfy(
                inner ->
                    assertThat(outer.handle(middle.handle(inner.handle(ask.perform(1)))).run())
                        .isEqualTo(30));
      }
    }
  }

  @Test
  void onlyAnAnswerClauseSeesThePerformersParameters() {
    Parameter<Integer> place = Parameter.of("place", 0);
    Expr<Integer> performer = place.with(1, ask.perform());
    assertThat(plain.answer(ask, n -> place.read()).handle(performer).run()).isEqualTo(1);
    assertThat(plain.answer(ask, n -> Expr.of(place.get())).handle(performer).run()).isEqualTo(1);
    assertThat(plain.abort(ask, n -> Expr.of(place.get())).handle(performer).run()).isZero();
    assertThat(plain.control(ask, (n, k) -> k.resume(place.get())).handle(performer).run())
        .isZero();
  }

  @Test
  void onlyTheFailureOfAnAnswerClauseComesBackFromPerform() {
    IOException failure = new IOException();
    Expr<Integer> performer = ask.perform().catching(IOException.class, e -> Expr.of(1));
    assertThat(plain.answer(ask, n -> Expr.raise(failure)).handle(performer).run()).isEqualTo(1);
    assertThat(
            plain
                .answer(
                    ask,
                    n -> {
                      throw failure;
                    })
                .handle(performer)
                .run())
        .isEqualTo(1);
    assertThatThrownBy(plain.abort(ask, n -> Expr.raise(failure)).handle(performer)::runChecked)
        .isSameAs(failure);
    assertThatThrownBy(
            plain.control(ask, (n, k) -> Expr.raise(failure)).handle(performer)::runChecked)
        .isSameAs(failure);
  }

  @Test
  void resumeWithRunsAmongThePerformersHandlers() {
    Expr<Integer> performer =
        plain
            .answer(other, n -> Expr.raise(new IOException()))
            .handle(ask.perform())
            .catching(IOException.class, e -> Expr.of(1));
    assertThat(plain.control(ask, (n, k) -> k.resumeWith(other.perform())).handle(performer).run())
        .isEqualTo(1);
  }

  @Test
  void anAnswerClauseSkipsHandlersAndStatesInsideItsOwn() {
    State<Integer> state = State.named("state");
    Expr<Integer> performer =
        state.with(-1, plain.answer(other, n -> Expr.of(-1)).handle(ask.perform()));
    Expr<Integer> handled =
        plain.answer(ask, n -> state.read().zip(other.perform(), Integer::sum)).handle(performer);
    assertThat(state.with(1, plain.answer(other, n -> Expr.of(20)).handle(handled)).run())
        .isEqualTo(21);
  }

  @Test
  void afterAnAnswerClauseRecoversThePerformerHasItsHandlersBack() {
    Expr<Integer> performer =
        plain
            .answer(other, n -> Expr.of(1))
            .handle(ask.perform().catching(IOException.class, e -> other.perform()));
    assertThat(plain.answer(ask, n -> Expr.raise(new IOException())).handle(performer).run())
        .isEqualTo(1);
  }

  @Test
  void anAnswerClauseThatIsResumedElsewhereLooksOutsideItsHandlerThere() {
    Parking<Void> parking = new Parking<>();
    Expr<Integer> performer = plain.answer(other, n -> Expr.of(-1)).handle(ask.perform());
    Expr<Integer> handled =
        plain.answer(ask, n -> parking.here().then(other.perform())).handle(performer);
    Handler.identity().answer(other, n -> Expr.of(-2)).handle(parking.around(handled)).run();
    for (int site : List.of(1, 2)) {
      assertThat(
              Handler.identity()
                  .answer(other, n -> Expr.of(site))
                  .handle(parking.latest().resume(null))
                  .run())
          .isEqualTo(site);
    }
  }

  @Test
  void anAnswerClauseThatIsCapturedWithoutItsHandlerStillLooksOutsideIt() {
    PromptTag<Integer> tag = PromptTag.named("tag");
    Expr<Integer> performer =
        plain.answer(other, n -> Expr.of(-1)).handle(tag.prompt(ask.perform()));
    Expr<Integer> handled =
        plain
            .answer(ask, n -> tag.<Void>shift(k -> k.resume(null)).then(other.perform()))
            .handle(performer);
    assertThat(plain.answer(other, n -> Expr.of(1)).handle(handled).run()).isEqualTo(1);
  }

  @Test
  void aJumpWithinAnAnswerClauseKeepsItsViewOfHandlers() {
    Expr<Integer> clause = Control.<Integer>callCC(k -> k.jump(1)).flatMap(ask::perform);
    assertThat(
            plain
                .answer(ask, n -> Expr.of(n + 1))
                .handle(plain.answer(ask, n -> clause).handle(ask.perform()))
                .run())
        .isEqualTo(2);
  }
}

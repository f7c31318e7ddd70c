package dev.segno.test.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.generator.Generator;
import dev.segno.test.support.Choice;
import dev.segno.test.support.Events;
import dev.segno.test.support.Parking;
import dev.segno.test.support.Recipes;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class EachTest {
  private final Events events = new Events();
  private final Effect<Void, String> ask = Effect.named("ask");

  private Expr<Void> answering(String answer, Expr<Void> body) {
    return Handler.<Void>identity().answer(ask, none -> Expr.of(answer)).handle(body);
  }

  @Test
  void theGeneratorsEffectsPassThrough() {
    Generator<String> asking = Generator.of(out -> ask.perform().flatMap(out::yield));
    answering("outer", asking.each(events::log)).run();
    assertThat(events).hasToString("outer");
  }

  @Test
  void theConsumerRunsOutsideTheGeneratorsHandlers() {
    Generator<String> own =
        Generator.of(
            out -> answering("own", out.yield("a").then(ask.perform()).flatMap(out::yield)));
    answering(
            "outer",
            own.each(
                element -> ask.perform().flatMap(answer -> events.log(element + ":" + answer))))
        .run();
    assertThat(events).hasToString("a:outer own:outer");
  }

  @Test
  void theConsumersFailureClosesTheGeneratorAndIsNotCaughtByIt() {
    IOException failure = new IOException();
    RuntimeException inCleanup = new IllegalStateException();
    Generator<Integer> catchAll =
        Generator.of(
            out ->
                out.yieldAll(Recipes.file(events))
                    .catching(Throwable.class, events::log)
                    .ensuring(Expr.raise(inCleanup)));
    assertThatThrownBy(catchAll.each(n -> Expr.raise(failure))::runChecked)
        .isSameAs(failure)
        .hasSuppressedException(inCleanup);
    assertThat(events).hasToString("+file -file");
  }

  @Test
  void aJumpOutOfTheConsumerClosesTheGenerator() {
    Expr<Integer> first =
        Control.callCC(found -> Recipes.file(events).each(found::jump).thenReturn(0));
    assertThat(first.run()).isEqualTo(1);
    assertThat(events).hasToString("+file -file");
  }

  @Test
  void aJumpWithinTheConsumerLeavesTheGeneratorOpen() {
    Recipes.file(events)
        .each(n -> Control.<Integer>callCC(k -> k.jump(n)).flatMap(events::log))
        .run();
    assertThat(events).hasToString("+file 1 2 3 -file");
  }

  @Test
  void discardingASuspendedConsumerClosesTheGenerator() {
    Parking<Void> parking = new Parking<>();
    parking.run(Recipes.file(events).each(n -> parking.here())).discard().run();
    assertThat(events).hasToString("+file -file");
  }

  @Test
  void eachResumptionOfTheConsumerHasItsOwnCopyOfTheGeneratorsState() {
    State<Integer> count = State.named("count");
    Generator<Integer> counting =
        Generator.of(
            out ->
                count.with(
                    0, Expr.range(0, 3, turn -> count.update(n -> n + 1).flatMap(out::yield))));
    Generator<Integer> relayed = Generator.of(out -> counting.each(out::yield));
    assertThat(Choice.all(Expr.traverse(relayed, n -> Choice.flip().thenReturn(n))).run())
        .hasSize(8)
        .containsOnly(List.of(1, 2, 3));
  }

  @Test
  void aSecondResumptionOfTheConsumerCannotReenterAReleasedResource() {
    Expr<Void> program =
        Recipes.file(events).each(n -> events.log(n).then(n == 2 ? Choice.flip() : Expr.unit()));
    assertThatThrownBy(Choice.all(program)::run)
        .isInstanceOf(ContinuationViolation.class)
        .hasMessageContaining("has been released");
    assertThat(events).hasToString("+file 1 2 3 -file");
  }

  @Test
  void aConsumerCannotBeResumedInsideItselfWhileTheGeneratorHoldsAResource() {
    PromptTag<Void> tag = PromptTag.named("tag");
    Expr<Void> program =
        tag.prompt(
            Recipes.file(events)
                .each(
                    n ->
                        events
                            .log(n)
                            .then(n == 2 ? tag.<Void>capture(k -> k.resume(null)) : Expr.unit())));
    assertThatThrownBy(program::run)
        .isInstanceOf(ContinuationViolation.class)
        .hasMessageContaining("in use");
    assertThat(events).hasToString("+file 1 2 -file");
  }

  @Test
  void aGeneratorMayBeConsumedInsideItsOwnConsumer() {
    Generator<Integer> two = Recipes.oneTo(2);
    two.each(a -> two.each(b -> events.log(a + "" + b))).run();
    assertThat(events).hasToString("11 12 21 22");
  }

  @Test
  void aLongPipelineCanBeCapturedAndClosed() {
    int stages = 50_000;
    AtomicInteger closed = new AtomicInteger();
    State<Integer> own = State.named("own");
    Generator<Integer> pipeline = Recipes.oneTo(2);
    for (int i = 0; i < stages; i++) {
      Generator<Integer> source = pipeline;
      pipeline =
          Generator.of(
              out ->
                  own.with(1, source.each(n -> own.read().flatMap(one -> out.yield(n + one))))
                      .ensuring(Expr.exec(closed::incrementAndGet)));
    }
    Parking<Void> parking = new Parking<>();
    parking.run(pipeline.each(n -> events.log(n).then(parking.here()))).resume(null).run();
    parking.latest().discard().run();
    assertThat(events).hasToString("50001 50002");
    assertThat(closed).hasValue(stages);
  }
}

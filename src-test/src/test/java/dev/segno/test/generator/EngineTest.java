package dev.segno.test.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.UncheckedException;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.generator.Engine;
import dev.segno.generator.Generator;
import dev.segno.test.support.Choice;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class EngineTest {
  private static final Expr<Void> WORK = Expr.range(0, 1000, turn -> Expr.unit());

  private final Events events = new Events();

  private static <T> Engine<T> pause(Engine<T> engine, long fuel) {
    return ((Engine.Paused<T>) engine.run(fuel)).rest();
  }

  private static <T> T finish(Engine<T> engine) {
    return ((Engine.Finished<T>) engine.run(Long.MAX_VALUE)).value();
  }

  private static Expr<Integer> bindForever(int n) {
    return Expr.of(n + 1).flatMap(EngineTest::bindForever);
  }

  static Stream<Named<Expr<?>>> endlessPrograms() {
    Iterable<Integer> ones = () -> Stream.generate(() -> 1).iterator();
    return Stream.of(
        Named.of("flatMap", bindForever(0)),
        Named.of("iterate", Expr.iterate(0, n -> true, Expr::of)),
        Named.of("range", Expr.range(0, Integer.MAX_VALUE, Expr::of)),
        Named.of("forEach", Expr.forEach(ones, Expr::of)),
        Named.of("each", Generator.of(out -> out.yieldAll(ones)).each(Expr::of)));
  }

  @ParameterizedTest
  @MethodSource("endlessPrograms")
  void everyKindOfLoopRunsOutOfFuel(Expr<?> endless) {
    assertThat(Engine.of(endless).run(10_000)).isInstanceOf(Engine.Paused.class);
  }

  @Test
  void eachTurnCostsAtLeastOneUnit() {
    AtomicInteger turns = new AtomicInteger();
    pause(Engine.of(Expr.range(0, 1000, turn -> Expr.exec(turns::incrementAndGet))), 100);
    assertThat(turns.get()).isBetween(1, 100);
  }

  @Test
  void noFuelRunsNothingAndNegativeFuelIsRefused() {
    Engine<Void> engine = Engine.of(events.log("ran"));
    pause(engine, 0);
    assertThatThrownBy(() -> engine.run(-1))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("-1");
    assertThat(events).hasToString("");
  }

  @Test
  void theFuelLeftIsExactlyWhatWasNotNeeded() {
    Engine<Void> engine = Engine.of(WORK);
    long needed = 5000 - ((Engine.Finished<Void>) engine.run(5000)).fuelLeft();
    assertThat(engine.run(needed)).isEqualTo(new Engine.Finished<>(null, 0));
    assertThat(engine.run(needed - 1)).isInstanceOf(Engine.Paused.class);
  }

  /** Has a step of every kind whose delimiter a copy must not share with its original. */
  private static Expr<List<List<Integer>>> tangledProgram() {
    State<Integer> total = State.named("total");
    Effect<Integer, Integer> add = Effect.named("add");
    Handler<Void, Void> adding =
        Handler.<Void>identity().answer(add, n -> total.update(t -> t + n).map(t -> t));
    Handler<Void, Void> doubling =
        Handler.<Void>identity().answer(add, n -> add.perform(2 * n).map(t -> t));
    Generator<Integer> sums =
        Generator.of(
            out ->
                total.with(
                    0,
                    Control.dynamicWind(
                        add(total, 100),
                        adding.handle(
                            doubling.handle(
                                Expr.range(1, 3, n -> add.perform(n).flatMap(out::yield)))),
                        add(total, 1000))));
    Expr<Integer> recovered =
        Expr.<Integer>raise(new IOException())
            .ensuring(Expr.unit())
            .catching(IOException.class, e -> Control.callCC(k -> k.jump(0)));
    Expr<Integer> answered =
        Exceptions.withHandler(
            IOException.class,
            e -> recovered,
            Exceptions.raiseContinuable(new IOException(), Integer.class));
    return Choice.all(
        Expr.traverse(sums, n -> Choice.flip().zip(answered, (heads, zero) -> heads ? n : zero)));
  }

  private static Expr<Integer> add(State<Integer> total, int n) {
    return total.update(t -> t + n);
  }

  @Test
  void aCopyFromAnyStepGivesTheSameResult() {
    List<List<Integer>> expected =
        List.of(List.of(102, 1206), List.of(102, 0), List.of(0, 1206), List.of(0, 0));
    Engine.Outcome<List<List<Integer>>> outcome = Engine.of(tangledProgram()).run(1);
    while (outcome instanceof Engine.Paused<List<List<Integer>>> paused) {
      outcome = paused.rest().run(1);
      assertThat(finish(paused.rest())).isEqualTo(expected);
    }
    assertThat(outcome).isEqualTo(new Engine.Finished<>(expected, 0));
  }

  @Test
  void aDiscardAtAnyStepReleasesWhatWasAcquired() {
    PromptTag<Void> tag = PromptTag.named("tag");
    for (int fuel = 0; fuel < 150; fuel++) {
      AtomicInteger open = new AtomicInteger();
      UnaryOperator<Expr<Void>> holding =
          body ->
              Expr.bracket(
                  Expr.call(open::incrementAndGet),
                  held -> body,
                  held -> Expr.call(open::decrementAndGet));
      UnaryOperator<Expr<Void>> winding =
          body ->
              Control.dynamicWind(
                  Expr.call(open::incrementAndGet), body, Expr.call(open::decrementAndGet));
      Generator<Integer> generator =
          Generator.of(out -> holding.apply(winding.apply(holding.apply(out.yield(1)))));
      Expr<Void> suspend = tag.shift(k -> Expr.unit().then(k.resume(null)));
      Expr<Void> program =
          tag.prompt(holding.apply(winding.apply(generator.each(n -> holding.apply(suspend)))));

      pause(Engine.of(program.then(WORK)), fuel).discard();
      assertThat(open).as("open after %d steps", fuel).hasValue(0);
    }
  }

  @Test
  void aPauseRunsNoWindAndADiscardRunsEveryCleanup() {
    Engine<Void> paused =
        pause(
            Engine.of(events.resource("r", events.wind("w", WORK).ensuring(events.log("e")))), 100);
    assertThat(events).hasToString("+r >w");
    paused.discard();
    paused.discard();
    assertThat(events).hasToString("+r >w <w e -r");
    assertThatThrownBy(() -> paused.run(1))
        .isInstanceOf(ContinuationViolation.class)
        .hasMessageContaining("discarded");
  }

  @Test
  void discardThrowsTheFailureOfACleanup() {
    RuntimeException failure = new IllegalStateException();
    assertThatThrownBy(pause(Engine.of(WORK.ensuring(Expr.raise(failure))), 100)::discard)
        .isSameAs(failure);
  }

  @Test
  void aSecondRunIsRefusedWhileItHoldsAResource() {
    Engine<Void> paused = pause(Engine.of(events.resource("r", WORK)), 100);
    Engine<Void> later = pause(paused, 100);
    assertThatThrownBy(() -> paused.run(100))
        .isInstanceOf(ContinuationViolation.class)
        .hasMessageContaining("open resource");
    paused.discard();
    assertThat(events).hasToString("+r");
    finish(later);
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void aFailureIsThrownAfterTheCleanups() {
    IOException failure = new IOException();
    Engine<Object> engine = Engine.of(events.resource("r", Expr.raise(failure)));
    assertThatThrownBy(() -> engine.run(100))
        .isInstanceOf(UncheckedException.class)
        .cause()
        .isSameAs(failure);
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void itReadsUnboundParametersFromWhoeverRunsIt() {
    Parameter<String> runner = Parameter.of("runner", "nobody");
    Engine<String> paused =
        runner.getWith("first", () -> pause(Engine.of(WORK.then(runner.read())), 100));
    assertThat(runner.getWith("second", () -> finish(paused))).isEqualTo("second");
    assertThat(finish(paused)).isEqualTo("nobody");
  }
}

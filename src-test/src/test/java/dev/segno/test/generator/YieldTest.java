package dev.segno.test.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.generator.Generator;
import dev.segno.generator.Generator.Sink;
import dev.segno.test.support.Choice;
import dev.segno.test.support.Events;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What happens around a yield is the same for a cursor as for {@code each}. */
class YieldTest {
  enum Reader {
    CURSOR {
      @Override
      void read(Generator<?> generator, int limit, Events events) {
        try (Stream<?> stream = generator.stream()) {
          stream.limit(limit).forEach(events::add);
        }
      }
    },
    EACH {
      @Override
      void read(Generator<?> generator, int limit, Events events) {
        consume(generator, limit, events::log).run();
      }
    },
    /** A wind that does nothing makes every yield take the path of its definition. */
    CURSOR_THROUGH_A_WIND {
      @Override
      void read(Generator<?> generator, int limit, Events events) {
        CURSOR.read(throughAWind(generator), limit, events);
      }
    },
    EACH_THROUGH_A_WIND {
      @Override
      void read(Generator<?> generator, int limit, Events events) {
        EACH.read(throughAWind(generator), limit, events);
      }
    },
    /** The consumer is captured and resumed, with the generator inside it. */
    EACH_WITH_A_SUSPENDING_CONSUMER {
      @Override
      void read(Generator<?> generator, int limit, Events events) {
        PromptTag<Void> tag = PromptTag.named("consumer");
        tag.prompt(
                consume(
                    generator,
                    limit,
                    element -> tag.<Void>shift(k -> k.resume(null)).then(events.log(element))))
            .run();
      }
    };

    abstract void read(Generator<?> generator, int limit, Events events);

    static Generator<Object> throughAWind(Generator<?> generator) {
      return Generator.of(
          out -> Control.dynamicWind(Expr.unit(), out.yieldAll(generator), Expr.unit()));
    }

    static Expr<Void> consume(Generator<?> generator, int limit, Fn<Object, Expr<?>> consumer) {
      PromptTag<Void> stop = PromptTag.named("stop");
      AtomicInteger taken = new AtomicInteger();
      return stop.prompt(
          generator.each(
              element ->
                  consumer
                      .apply(element)
                      .then(taken.incrementAndGet() == limit ? stop.abort(null) : Expr.unit())));
    }
  }

  private static final int ALL = Integer.MAX_VALUE;

  private final Events events = new Events();
  private final RuntimeException failure = new IllegalStateException("failure");

  private String read(Reader reader, int limit, Fn<Sink<Object>, Expr<?>> body) {
    reader.read(Generator.of(body), limit, events);
    return events.toString();
  }

  private void assertWholeRead(String expected, Reader reader, Fn<Sink<Object>, Expr<?>> body) {
    assertThat(read(reader, ALL, body)).isEqualTo(expected);
  }

  private void assertClosedAfterOne(
      String expected, Reader reader, Fn<Sink<Object>, Expr<?>> body) {
    assertThat(read(reader, 1, body)).isEqualTo(expected);
  }

  private void assertFailsAfter(String expected, Reader reader, Fn<Sink<Object>, Expr<?>> body) {
    assertThatThrownBy(() -> read(reader, ALL, body)).isSameAs(failure);
    assertThat(events).hasToString(expected);
  }

  @ParameterizedTest
  @EnumSource
  void aYieldLeavesAndReentersWindsButNoCleanup(Reader reader) {
    assertWholeRead(
        ">a +r >b <b <a 1 >a >b <b -r <a",
        reader,
        out -> events.wind("a", events.resource("r", events.wind("b", out.yield(1)))));
  }

  @ParameterizedTest
  @EnumSource
  void closingRunsTheCleanupsInsideAWindButNotTheWind(Reader reader) {
    assertClosedAfterOne(
        "+a >w +b <w 1 -b -a",
        reader,
        out -> events.resource("a", events.wind("w", events.resource("b", out.yield(1)))));
  }

  @ParameterizedTest
  @EnumSource
  void aCleanupMayYieldOnTheWayOutOfAFailure(Reader reader) {
    assertFailsAfter(
        "+r >w <w 1 >w <w 2 >w <w -r",
        reader,
        out ->
            events.resource(
                "r",
                events.wind("w", Expr.raise(failure).ensuring(out.yield(1).then(out.yield(2))))));
  }

  @ParameterizedTest
  @EnumSource
  void aCleanupThatYieldsOnTheWayToACatchStillArrives(Reader reader) {
    assertWholeRead(
        ">w <w 1 >w caught <w",
        reader,
        out ->
            events.wind(
                "w",
                Expr.<Void>raise(failure)
                    .ensuring(out.yield(1))
                    .catching(IllegalStateException.class, e -> events.log("caught"))));
  }

  @ParameterizedTest
  @EnumSource
  void windThunksMayYield(Reader reader) {
    assertWholeRead(
        "in +r out 1 in -r out",
        reader,
        out ->
            Control.dynamicWind(
                out.yield("in"), events.resource("r", out.yield(1)), out.yield("out")));
  }

  @ParameterizedTest
  @EnumSource
  void closingDuringAnAfterThunkReleasesWhatLiesInsideTheWind(Reader reader) {
    assertClosedAfterOne(
        "+r out -r",
        reader,
        out ->
            Control.dynamicWind(Expr.unit(), events.resource("r", out.yield(1)), out.yield("out")));
  }

  @ParameterizedTest
  @EnumSource
  void anAfterThunkThatFailsAtAYieldReleasesEverything(Reader reader) {
    assertFailsAfter(
        "+a +b -b -a",
        reader,
        out ->
            events.resource(
                "a",
                Control.dynamicWind(
                    Expr.unit(), events.resource("b", out.yield(1)), Expr.raise(failure))));
  }

  @ParameterizedTest
  @EnumSource
  void aBeforeThunkThatFailsAtReentryReleasesEverything(Reader reader) {
    AtomicBoolean entered = new AtomicBoolean();
    Expr<Void> before =
        Expr.defer(() -> entered.getAndSet(true) ? Expr.raise(failure) : Expr.unit());
    assertFailsAfter(
        "+a +b after 1 -b -a",
        reader,
        out ->
            events.resource(
                "a",
                Control.dynamicWind(
                    before, events.resource("b", out.yield(1)), events.log("after"))));
  }

  @ParameterizedTest
  @EnumSource
  void stateKeepsWhatWindThunksWriteAtAYield(Reader reader) {
    State<String> trail = State.named("trail");
    assertWholeRead(
        "1 ()()",
        reader,
        out ->
            trail.with(
                "",
                Control.dynamicWind(
                        trail.update(t -> t + "("), out.yield(1), trail.update(t -> t + ")"))
                    .then(trail.read())
                    .flatMap(out::yield)));
  }

  @ParameterizedTest
  @EnumSource
  void aJumpAfterAYieldKeepsTheWritesToState(Reader reader) {
    State<Integer> state = State.named("state");
    assertWholeRead(
        ">w <w 1 >w <w 5",
        reader,
        out ->
            state.with(
                0,
                Control.<Void>callCC(
                        exit ->
                            events
                                .wind("w", out.yield(1))
                                .then(state.write(5))
                                .then(exit.jump(null)))
                    .then(state.read())
                    .flatMap(out::yield)));
  }

  @ParameterizedTest
  @EnumSource
  void anAnswerClauseMayYieldAndKeepsItsViewOfHandlers(Reader reader) {
    Effect<Void, Object> ask = Effect.named("ask");
    Handler<Void, Void> outer = Handler.<Void>identity().answer(ask, none -> Expr.of("outer"));
    assertWholeRead(
        ">w <w 1 >w outer <w",
        reader,
        out ->
            events.wind(
                "w",
                outer.handle(
                    Handler.<Void>identity()
                        .answer(ask, none -> out.yield(1).then(ask.perform()))
                        .handle(ask.perform().flatMap(events::log)))));
  }

  @ParameterizedTest
  @EnumSource
  void aHandlerAtTheRaiseMayYieldAndKeepsItsViewOfHandlers(Reader reader) {
    Expr<Object> raise = Exceptions.raiseContinuable(failure, Object.class);
    assertWholeRead(
        ">w <w 1 >w outer <w",
        reader,
        out ->
            events.wind(
                "w",
                Exceptions.withHandler(
                    Exception.class,
                    e -> Expr.of("outer"),
                    Exceptions.withHandler(
                        Exception.class,
                        e -> out.yield(1).then(raise),
                        raise.flatMap(events::log)))));
  }

  @ParameterizedTest
  @EnumSource
  void aMultiShotHandlerInsideYieldsFromEveryBranch(Reader reader) {
    assertWholeRead(
        "true-true true-false false-true false-false",
        reader,
        out ->
            Choice.all(
                Choice.flip().zip(Choice.flip(), (a, b) -> a + "-" + b).flatMap(out::yield)));
  }

  @ParameterizedTest
  @EnumSource
  void closingDiscardsTheContinuationThatAYieldingClauseOwns(Reader reader) {
    PromptTag<Void> tag = PromptTag.named("tag");
    assertClosedAfterOne(
        "+r 1 -r",
        reader,
        out ->
            tag.prompt(
                events.resource("r", tag.<Void>shift(k -> out.yield(1).then(k.resume(null))))));
  }

  @ParameterizedTest
  @EnumSource
  void cleanupsSeeTheirOwnBindingsAndStateWhenClosed(Reader reader) {
    Parameter<String> parameter = Parameter.of("parameter", "unbound");
    State<String> state = State.named("state");
    Expr<Void> report =
        parameter.read().flatMap(events::log).then(state.read()).flatMap(events::log);
    assertClosedAfterOne(
        "1 bound new",
        reader,
        out ->
            parameter.with(
                "bound",
                state.with(
                    "old",
                    parameter
                        .with("inner", state.write("new").then(out.yield(1)))
                        .ensuring(report))));
  }

  @ParameterizedTest
  @EnumSource
  void aYieldAcrossABarrierIsRefused(Reader reader) {
    assertThatThrownBy(
            () -> read(reader, ALL, out -> events.resource("r", Control.barrier(out.yield(1)))))
        .isInstanceOf(ContinuationViolation.class)
        .hasMessageContainingAll("Sink", "barrier");
    assertThat(events).hasToString("+r -r");
  }
}

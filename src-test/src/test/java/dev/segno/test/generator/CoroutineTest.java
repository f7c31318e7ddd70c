package dev.segno.test.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.PromptTag;
import dev.segno.effect.State;
import dev.segno.generator.Coroutine;
import dev.segno.generator.Coroutine.Done;
import dev.segno.generator.Coroutine.Port;
import dev.segno.generator.Coroutine.Yielded;
import dev.segno.test.support.Events;
import dev.segno.test.support.Recipes;
import java.io.IOException;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CoroutineTest {
  private final Events events = new Events();

  /** Yields the running total, kept in a State, and ends when it is given 0. */
  private static Expr<String> sum(Port<Integer, Integer> port, int first) {
    State<Integer> total = State.named("total");
    return total.with(
        0,
        Expr.iterate(first, n -> n != 0, n -> total.update(t -> t + n).flatMap(port::yield))
            .then(total.read())
            .map(t -> "total " + t));
  }

  private static Coroutine<Integer, Integer, String> started(
      Fn<Port<Integer, Integer>, Expr<String>> body) {
    Coroutine<Integer, Integer, String> coroutine = Coroutine.of((port, first) -> body.apply(port));
    coroutine.resume(null);
    return coroutine;
  }

  @Test
  void valuesPassBothWays() {
    Coroutine<Integer, Integer, String> sum = Coroutine.of(CoroutineTest::sum);
    assertThat(List.of(sum.resume(2), sum.resume(3), sum.resume(0)))
        .containsExactly(new Yielded<>(2), new Yielded<>(5), new Done<>("total 5"));
  }

  @Test
  void raiseComesOutOfTheYieldWhereItCanBeCaught() {
    Coroutine<Integer, Integer, String> coroutine =
        started(
            port ->
                events.wind(
                    "w",
                    port.yield(1)
                        .thenReturn("resumed")
                        .catching(IOException.class, e -> Expr.of(e.getMessage()))));
    assertThat(coroutine.raise(new IOException("raised"))).isEqualTo(new Done<>("raised"));
    assertThat(events).hasToString(">w <w >w <w");
  }

  @Test
  void anUncaughtRaiseRunsTheCleanupsAndEndsIt() {
    RuntimeException failure = new IllegalStateException();
    Coroutine<Integer, Integer, String> coroutine =
        started(port -> events.resource("r", sum(port, 1)));
    assertThatThrownBy(() -> coroutine.raise(failure)).isSameAs(failure);
    assertThatThrownBy(() -> coroutine.resume(1))
        .isInstanceOf(ControlException.class)
        .hasMessageContainingAll("failed", "Coroutine.of");
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void raiseBeforeTheStartRunsNothing() {
    RuntimeException failure = new IllegalStateException();
    Coroutine<Void, Void, Void> coroutine = Coroutine.of((port, first) -> events.log("ran"));
    assertThatThrownBy(() -> coroutine.raise(failure)).isSameAs(failure);
    assertThat(events).hasToString("");
  }

  @Test
  void aClosedOneHasReleasedAndRefusesToGoOn() {
    Coroutine<Integer, Integer, String> coroutine =
        started(port -> events.resource("r", sum(port, 1)));
    coroutine.close();
    coroutine.close();
    assertThat(events).hasToString("+r -r");
    assertThatThrownBy(() -> coroutine.resume(1)).isInstanceOf(ControlException.class);
    assertThatThrownBy(coroutine::copy).isInstanceOf(ControlException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCopyHasItsOwnState(boolean insideAWind) {
    Coroutine<Integer, Integer, String> original =
        started(port -> insideAWind ? events.wind("w", sum(port, 1)) : sum(port, 1));
    Coroutine<Integer, Integer, String> copy = original.copy();
    assertThat(original.resume(10)).isEqualTo(new Yielded<>(11));
    assertThat(copy.resume(100)).isEqualTo(new Yielded<>(101));
    assertThat(copy.copy().resume(0)).isEqualTo(new Done<>("total 101"));
    assertThat(original.resume(0)).isEqualTo(new Done<>("total 11"));
  }

  @Test
  void aJumpInACopyDoesNotReachTheOriginalsState() {
    State<Integer> state = State.named("state");
    Coroutine<Integer, Integer, String> original =
        started(
            port ->
                state.with(
                    0,
                    Control.<Integer>callCC(exit -> port.yield(0).flatMap(exit::jump))
                        .flatMap(n -> state.update(t -> t + n))
                        .map(String::valueOf)));
    assertThat(original.copy().resume(5)).isEqualTo(new Done<>("5"));
    assertThat(original.resume(1)).isEqualTo(new Done<>("1"));
  }

  @Test
  void aCopyBeforeTheStartTakesItsOwnFirstInput() {
    Coroutine<Integer, Integer, String> original = Coroutine.of(CoroutineTest::sum);
    assertThat(original.copy().resume(7)).isEqualTo(new Yielded<>(7));
    assertThat(original.resume(1)).isEqualTo(new Yielded<>(1));
  }

  @Test
  void eachCopyRunsItsOwnEnsuring() {
    Coroutine<Integer, Integer, String> original =
        started(port -> sum(port, 1).ensuring(events.log("cleanup")));
    original.copy().close();
    assertThat(original.resume(0)).isEqualTo(new Done<>("total 1"));
    assertThat(events).hasToString("cleanup cleanup");
  }

  static Stream<Named<BiFunction<Events, Expr<Integer>, Expr<?>>>> holders() {
    PromptTag<Object> tag = PromptTag.named("tag");
    return Stream.of(
        Named.of("bracket", (events, pause) -> events.resource("file", pause)),
        Named.of(
            "a generator that it consumes",
            (events, pause) -> Recipes.file(events).each(n -> pause)),
        Named.of(
            "a continuation that it owns",
            (events, pause) ->
                tag.prompt(events.resource("file", tag.shift(k -> pause.flatMap(k::resume))))),
        Named.of(
            "a generator in a continuation that it owns",
            (events, pause) ->
                tag.prompt(
                    Recipes.file(events).each(n -> tag.shift(k -> pause.flatMap(k::resume))))));
  }

  @ParameterizedTest
  @MethodSource("holders")
  void copyingIsRefusedWhileItHoldsAResource(BiFunction<Events, Expr<Integer>, Expr<?>> holder) {
    for (boolean insideAWind : List.of(false, true)) {
      try (Coroutine<Integer, Integer, String> coroutine =
          started(
              port -> {
                Expr<String> body = holder.apply(events, port.yield(1)).thenReturn("done");
                return insideAWind ? Control.dynamicWind(Expr.unit(), body, Expr.unit()) : body;
              })) {
        assertThatThrownBy(coroutine::copy)
            .isInstanceOf(ContinuationViolation.class)
            .hasMessageContaining("open resource");
      }
    }
    assertThat(events).hasToString("+file -file +file -file");
  }

  @Test
  void copyingIsAllowedOnceTheResourceIsReleased() {
    Coroutine<Integer, Integer, String> coroutine =
        started(port -> events.resource("r", port.yield(0)).flatMap(n -> sum(port, n)));
    coroutine.resume(4);
    assertThat(coroutine.copy().resume(0)).isEqualTo(new Done<>("total 4"));
  }
}

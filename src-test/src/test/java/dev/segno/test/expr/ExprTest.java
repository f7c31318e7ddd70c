package dev.segno.test.expr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.UncheckedException;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.generator.Generator;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ExprTest {
  private final Events events = new Events();

  @Test
  void buildingRunsNothingAndEachRunStartsAfresh() {
    Expr<Void> program = events.log("a").then(Expr.defer(() -> events.log("b")));
    assertThat(events).hasToString("");
    program.run();
    program.run();
    assertThat(events).hasToString("a b a b");
  }

  @Test
  void zipRunsLeftThenRight() {
    Expr<Integer> difference =
        events.log("left").thenReturn(5).zip(events.log("right").thenReturn(3), (a, b) -> a - b);
    assertThat(difference.run()).isEqualTo(2);
    assertThat(events).hasToString("left right");
  }

  @Test
  void nullIsAValue() {
    assertThat(Expr.of(null).map(value -> value).flatMap(Expr::of).run()).isNull();
    assertThat(Expr.traverse(Arrays.asList(null, "a"), Expr::of).run()).containsExactly(null, "a");
  }

  static Stream<Named<UnaryOperator<Expr<Object>>>> carriers() {
    Effect<Object, Object> echo = Effect.named("echo");
    PromptTag<Object> tag = PromptTag.named("tag");
    State<Object> state = State.named("state");
    Parameter<Object> parameter = Parameter.of("parameter", null);
    return Stream.of(
        Named.of("of", Expr::of),
        Named.of("call", value -> Expr.call(() -> value).flatMap(Expr::of)),
        Named.of("map", value -> Expr.unit().ensuring(Expr.unit()).map(none -> value)),
        Named.of("ensuring", value -> Expr.<Object>of(value).ensuring(Expr.unit())),
        Named.of("bracket", value -> Expr.bracket(Expr.of(value), Expr::of, Expr::of)),
        Named.of(
            "traverse", value -> Expr.traverse(List.of(value), Expr::of).map(all -> all.get(0))),
        Named.of("iterate", value -> Expr.<Object>iterate(0, s -> s != value, s -> Expr.of(value))),
        Named.of("parameter", value -> parameter.with(value, parameter.read())),
        Named.of("state", value -> state.with(0, state.update(old -> value).then(state.read()))),
        Named.of(
            "answer",
            value -> Handler.identity().answer(echo, Expr::of).handle(echo.perform(value))),
        Named.of(
            "control",
            value ->
                Handler.identity()
                    .control(echo, (v, k) -> k.resume(v))
                    .handle(echo.perform(value))),
        Named.of("abort", value -> tag.prompt(tag.abort(value))),
        Named.of("jump", value -> Control.callCC(k -> k.jump(value))),
        Named.of("lazy", value -> Lazy.<Object>of(Expr.of(value)).force()),
        Named.of(
            "cursor", value -> Expr.of(Generator.of(out -> out.yield(value)).iterator().next())));
  }

  @ParameterizedTest
  @MethodSource("carriers")
  void anExprThatIsAValueIsPassedOnAndNotRun(UnaryOperator<Expr<Object>> carrier) {
    Expr<Object> value = events.log("ran").thenReturn("result");
    assertThat(carrier.apply(value).run()).isSameAs(value);
    assertThat(events).hasToString("");
  }

  @Test
  void runWrapsCheckedExceptionsAlone() {
    IOException checked = new IOException();
    RuntimeException unchecked = new IllegalStateException();
    Error error = new LinkageError();
    assertThatThrownBy(Expr.raise(checked)::run)
        .isInstanceOf(UncheckedException.class)
        .cause()
        .isSameAs(checked);
    assertThatThrownBy(Expr.raise(checked)::runChecked).isSameAs(checked);
    assertThatThrownBy(Expr.raise(unchecked)::run).isSameAs(unchecked);
    assertThatThrownBy(Expr.raise(error)::run).isSameAs(error);
    assertThatThrownBy(Expr.raise(error)::runChecked).isSameAs(error);
  }
}

package dev.segno.test.cleanup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.segno.Continuation;
import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Jump;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.generator.Generator;
import dev.segno.generator.Generator.Cursor;
import dev.segno.test.support.Choice;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Every way out of a scope, and back in, against each of the three kinds of cleanup. */
class CleanupTableTest {
  enum Kind {
    WIND("<x"),
    ENSURING("ensured"),
    BRACKET("-x"),
    USING("closed");

    final String cleanup;

    Kind(String cleanup) {
      this.cleanup = cleanup;
    }

    Expr<Object> around(Events events, Expr<Object> body) {
      return switch (this) {
        case WIND -> events.wind("x", body);
        case ENSURING -> body.ensuring(events.log(cleanup));
        case BRACKET -> events.resource("x", body);
        case USING ->
            Expr.<AutoCloseable, Object>using(() -> () -> events.add(cleanup), opened -> body);
      };
    }
  }

  enum Departure {
    RETURN,
    FAILURE,
    ABORT,
    ABORT_CLAUSE,
    JUMP,
    CANCEL,
    DISCARD,
    CLOSE
  }

  enum Suspension {
    YIELD,
    YIELD_TO_EACH,
    SHIFT,
    SHIFT0,
    CONTROL,
    CONTROL_CLAUSE,
    SHALLOW_CLAUSE
  }

  private final Events events = new Events();
  private final PromptTag<Object> tag = PromptTag.named("tag");
  private final Effect<Void, Object> effect = Effect.named("effect");

  private static Stream<Arguments> everyKindWith(Object[] others) {
    return Stream.of(Kind.values())
        .flatMap(kind -> Stream.of(others).map(other -> Arguments.of(kind, other)));
  }

  static Stream<Arguments> departures() {
    return everyKindWith(Departure.values());
  }

  static Stream<Arguments> suspensions() {
    return everyKindWith(Suspension.values());
  }

  private Expr<?> leave(Departure how, Function<Expr<?>, Expr<Object>> scope) {
    return switch (how) {
      case RETURN -> scope.apply(Expr.unit());
      case FAILURE ->
          scope.apply(Expr.raise(new IOException())).catching(IOException.class, Expr::of);
      case ABORT -> tag.prompt(scope.apply(tag.abort(null)));
      case ABORT_CLAUSE ->
          Handler.identity().abort(effect, Expr::of).handle(scope.apply(effect.perform()));
      case JUMP -> Control.callCC(exit -> scope.apply(exit.jump(null)));
      case CANCEL ->
          Expr.call(
              scope.apply(
                      Expr.exec(
                          () -> {
                            throw new InterruptedException();
                          }))
                  ::run);
      case DISCARD -> tag.prompt(scope.apply(tag.shift(Continuation::discard)));
      case CLOSE ->
          Expr.exec(
              () -> {
                try (Cursor<Object> cursor =
                    Generator.of(out -> scope.apply(out.yield(1))).iterator()) {
                  cursor.next();
                }
              });
    };
  }

  @ParameterizedTest
  @MethodSource("departures")
  void leavingForGoodRunsTheCleanupOnce(Kind kind, Departure how) {
    Throwable thrown =
        catchThrowable(leave(how, exit -> kind.around(events, events.log("body").then(exit)))::run);

    assertThat(Thread.interrupted()).isEqualTo(how == Departure.CANCEL);
    assertThat(thrown)
        .matches(t -> how == Departure.CANCEL ? t instanceof CancellationException : t == null);
    assertThat(events.toString()).endsWith("body " + kind.cleanup);
  }

  private Expr<?> suspend(Suspension how, Function<Expr<?>, Expr<Object>> scope) {
    Fn<Continuation<Object, Object>, Expr<Object>> receiver =
        rest -> events.log("away").then(rest.resume(null));
    Generator<Object> generator = Generator.of(out -> scope.apply(out.yield("away")));
    return switch (how) {
      case YIELD -> Expr.exec(() -> generator.forEach(events::add));
      case YIELD_TO_EACH -> generator.each(events::log);
      case SHIFT -> tag.prompt(scope.apply(tag.shift(receiver)));
      case SHIFT0 -> tag.prompt0(scope.apply(tag.shift0(receiver)));
      case CONTROL -> tag.prompt(scope.apply(tag.control(receiver)));
      case CONTROL_CLAUSE ->
          Handler.identity()
              .control(effect, (none, rest) -> receiver.apply(rest))
              .handle(scope.apply(effect.perform()));
      case SHALLOW_CLAUSE ->
          Handler.identity()
              .shallow(effect, (none, rest) -> receiver.apply(rest))
              .handle(scope.apply(effect.perform()));
    };
  }

  @ParameterizedTest
  @MethodSource("suspensions")
  void aSuspensionRunsOnlyWinds(Kind kind, Suspension how) {
    suspend(
            how,
            pause -> kind.around(events, events.log("body").then(pause).then(events.log("back"))))
        .run();
    assertThat(events.toString())
        .endsWith(kind == Kind.WIND ? "body <x away >x back <x" : "body away back " + kind.cleanup);
  }

  private Expr<Object> enterTwice(Kind kind, boolean byJump) {
    if (!byJump) {
      return Choice.all(kind.around(events, Choice.flip().flatMap(events::log))).map(all -> all);
    }
    AtomicReference<Jump<Boolean>> inside = new AtomicReference<>();
    Expr<Boolean> entry =
        Control.callCC(here -> Expr.exec(() -> inside.set(here)).thenReturn(true));
    return kind.around(events, entry.flatMap(first -> events.log(first).thenReturn(first)))
        .flatMap(first -> first.equals(true) ? inside.get().jump(false) : Expr.unit());
  }

  @ParameterizedTest
  @CsvSource({
    "WIND, false, >x <x >x true <x >x false <x",
    "WIND, true, >x true <x >x false <x",
    "ENSURING, false, true ensured false ensured",
    "ENSURING, true, true ensured false ensured"
  })
  void aSecondEntryRunsWindsAndEnsuringAgain(Kind kind, boolean byJump, String expected) {
    enterTwice(kind, byJump).run();
    assertThat(events).hasToString(expected);
  }

  @ParameterizedTest
  @CsvSource({"BRACKET, false", "BRACKET, true", "USING, false", "USING, true"})
  void aSecondEntryIntoAReleasedResourceIsRefused(Kind kind, boolean byJump) {
    assertThatThrownBy(enterTwice(kind, byJump)::run)
        .isInstanceOf(ContinuationViolation.class)
        .hasMessageContainingAll("has been released", "Move using or bracket");
    assertThat(events.toString()).endsWith("true " + kind.cleanup);
  }

  @ParameterizedTest
  @EnumSource
  void anAnswerClauseAndAPlainCaptureLeaveNothing(Kind kind) {
    Expr<Object> body =
        events.log("body").then(effect.perform()).then(tag.capture(k -> events.log("captured")));
    tag.prompt(
            Handler.identity()
                .answer(effect, none -> events.log("answered"))
                .handle(kind.around(events, body)))
        .run();
    assertThat(events.toString()).endsWith("body answered captured " + kind.cleanup);
  }
}

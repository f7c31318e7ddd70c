package dev.segno.test.exception;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ControlException;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.HandlerReturned;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.test.support.Events;
import dev.segno.test.support.Parking;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class ExceptionTest {
  private final Events events = new Events();
  private final IOException failure = new IOException("failure");

  @Test
  void catchingTakesItsTypeAndSubtypesAndPassesOnTheRest() {
    Expr<String> program =
        Expr.<String>raise(failure)
            .catching(RuntimeException.class, e -> Expr.of("wrong"))
            .catching(Exception.class, e -> Expr.of(e.getMessage()));
    assertThat(program.run()).isEqualTo("failure");
  }

  @Test
  void whatALambdaThrowsIsRaisedAtThatPoint() {
    Expr<Object> throwing =
        Expr.of(1)
            .map(
                n -> {
                  throw failure;
                });
    assertThat(
            throwing
                .then(events.log("skipped"))
                .thenReturn((Object) "skipped")
                .catching(IOException.class, Expr::of)
                .run())
        .isSameAs(failure);
    assertThat(events).hasToString("");
  }

  @Test
  void catchingCoversNeitherItsRecoveryNorWhatFollows() {
    Expr<Void> inRecovery =
        Expr.<Void>raise(new IOException())
            .catching(IOException.class, e -> events.log("once").then(Expr.raise(failure)));
    assertThatThrownBy(inRecovery::runChecked).isSameAs(failure);
    assertThatThrownBy(
            Expr.unit().catching(IOException.class, events::log).then(Expr.raise(failure))
                ::runChecked)
        .isSameAs(failure);
    assertThat(events).hasToString("once");
  }

  @Test
  void catchingUnwindsFirstButWithHandlerRunsAtTheRaise() {
    Expr<Void> failing = events.wind("w", Expr.raise(failure));
    Exceptions.withHandler(
            IOException.class, e -> events.log("handler").then(Expr.raise(e)), failing)
        .catching(IOException.class, e -> events.log("catch"))
        .run();
    assertThat(events).hasToString(">w handler <w catch");
  }

  @Test
  void catchingNeverSeesAnAbort() {
    PromptTag<String> tag = PromptTag.named("tag");
    assertThat(
            tag.prompt(
                    tag.<String>abort("aborted").catching(Throwable.class, e -> Expr.of("caught")))
                .run())
        .isEqualTo("aborted");
  }

  @Test
  void theInnerHandlerAnswersEveryContinuableRaiseAndItsOwnGoesOutward() {
    Expr<String> ask = Exceptions.raiseContinuable(failure, String.class);
    Expr<String> inner =
        Exceptions.withHandler(
            IOException.class,
            e -> ask.map(answer -> "inner(" + answer + ")"),
            ask.zip(ask, String::concat));
    assertThat(Exceptions.withHandler(IOException.class, e -> Expr.of("outer"), inner).run())
        .isEqualTo("inner(outer)inner(outer)");
  }

  @Test
  void aHandlerSeesTheBindingsOfTheRaise() {
    Parameter<String> place = Parameter.of("place", "handler");
    assertThat(
            Exceptions.withHandler(
                    IOException.class,
                    e -> place.read(),
                    place.with("raise", Exceptions.raiseContinuable(failure, String.class)))
                .run())
        .isEqualTo("raise");
  }

  @Test
  void returningToAPlainRaiseRaisesHandlerReturnedOutsideTheHandler() {
    assertThatThrownBy(
            Exceptions.withHandler(Exception.class, e -> events.log("once"), Expr.raise(failure))
                ::run)
        .isInstanceOf(HandlerReturned.class)
        .hasMessageContainingAll("catching", "raiseContinuable")
        .cause()
        .isSameAs(failure);
    assertThat(events).hasToString("once");
  }

  @Test
  void theAnswersTypeIsChecked() {
    Expr<Integer> ask = Exceptions.raiseContinuable(failure, int.class);
    assertThat(Exceptions.withHandler(IOException.class, e -> Expr.of(1), ask).run()).isEqualTo(1);
    assertThatThrownBy(Exceptions.withHandler(IOException.class, e -> Expr.of("one"), ask)::run)
        .isInstanceOf(ControlException.class)
        .hasMessageContainingAll("java.lang.String", "java.lang.Integer");
  }

  @Test
  void aContinuableRaiseMayBeCaughtOrGoUncaught() {
    Expr<Object> ask = Exceptions.raiseContinuable(failure, Object.class);
    assertThat(ask.catching(IOException.class, Expr::of).run()).isSameAs(failure);
    assertThatThrownBy(ask::runChecked).isSameAs(failure);
  }

  @Test
  void theHandlersAreFoundAtTheRaiseAndNotAtTheCapture() {
    Parking<Void> parking = new Parking<>();
    parking
        .around(parking.here().then(Expr.raise(failure)))
        .catching(IOException.class, e -> Expr.of("captor"))
        .run();
    assertThat(
            parking
                .latest()
                .resume(null)
                .catching(IOException.class, e -> Expr.of("resumer"))
                .run())
        .isEqualTo("resumer");
  }

  @Test
  void aFailureWhoseCleanupIsResumedElsewhereGoesToTheHandlersThere() {
    Parking<Void> parking = new Parking<>();
    parking
        .around(Expr.raise(failure).ensuring(parking.here()))
        .catching(IOException.class, e -> Expr.of("captor"))
        .run();
    assertThat(
            parking
                .latest()
                .resume(null)
                .catching(IOException.class, e -> Expr.of("resumer"))
                .run())
        .isEqualTo("resumer");
  }

  @Test
  void aFailureKeepsItsHandlerWhileACleanupIsSuspended() {
    Effect<Void, Void> effect = Effect.named("effect");
    Handler<String, String> handler =
        Handler.<String>identity()
            .control(
                effect,
                (none, k) -> k.resume(null).catching(IOException.class, e -> Expr.of("clause")));
    Expr<String> program = handler.handle(Expr.<String>raise(failure).ensuring(effect.perform()));
    assertThat(program.catching(IOException.class, e -> Expr.of("outer")).run()).isEqualTo("outer");
  }

  private static int recurse(int depth) {
    return recurse(depth + 1) + 1;
  }

  @Test
  void aStackOverflowInJavaCodeIsRaisedLikeAnyFailure() {
    assertThat(
            events
                .resource("r", Expr.call(() -> recurse(0)))
                .catching(StackOverflowError.class, e -> Expr.of(-1))
                .run())
        .isEqualTo(-1);
    assertThat(events).hasToString("+r -r");
  }
}

package dev.segno.test.cleanup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Continuation;
import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.generator.Engine;
import dev.segno.test.support.Choice;
import dev.segno.test.support.Events;
import dev.segno.test.support.Parking;
import dev.segno.test.support.Threads;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whoever receives a suspended continuation owns its cleanups. */
class OwnershipTest {
  enum Receiver {
    CONTROL_CLAUSE,
    SHALLOW_CLAUSE,
    SHIFT,
    SHIFT0,
    CONTROL
  }

  private final Events events = new Events();
  private final Parking<Object> parking = new Parking<>();
  private final PromptTag<Object> outer = PromptTag.named("outer");
  private final RuntimeException failure = new IllegalStateException();

  /** Suspends while it holds the resource "r". */
  private Expr<Object> receive(Receiver kind, Fn<Continuation<Object, Object>, Expr<?>> code) {
    Effect<Void, Object> effect = Effect.named("effect");
    PromptTag<Object> tag = PromptTag.named("tag");
    UnaryOperator<Expr<Object>> holding =
        pause -> events.resource("r", pause.then(events.log("use")));
    return switch (kind) {
      case CONTROL_CLAUSE ->
          Handler.identity()
              .control(effect, (none, k) -> code.apply(k))
              .handle(holding.apply(effect.perform()));
      case SHALLOW_CLAUSE ->
          Handler.identity()
              .shallow(effect, (none, k) -> code.apply(k))
              .handle(holding.apply(effect.perform()));
      case SHIFT -> tag.prompt(holding.apply(tag.shift(code)));
      case SHIFT0 -> tag.prompt0(holding.apply(tag.shift0(code)));
      case CONTROL -> tag.prompt(holding.apply(tag.control(code)), instead -> instead);
    };
  }

  @ParameterizedTest
  @EnumSource
  void itIsDiscardedForAReceiverThatThrows(Receiver kind) {
    receive(
            kind,
            k -> {
              throw failure;
            })
        .catching(IllegalStateException.class, e -> events.log("caught"))
        .run();
    assertThat(events).hasToString("+r -r caught");
  }

  @ParameterizedTest
  @EnumSource
  void itIsDiscardedForAReceiverThatAbortsOrJumps(Receiver kind) {
    outer.prompt(receive(kind, k -> outer.abortWith(events.log("aborted")))).run();
    Control.callCC(exit -> receive(kind, k -> exit.jumpWith(events.log("jumped")))).run();
    assertThat(events).hasToString("+r -r aborted +r -r jumped");
  }

  @ParameterizedTest
  @EnumSource
  void itIsDiscardedForAReceiverThatIsCancelled(Receiver kind) {
    Engine.Outcome<Object> outcome =
        Engine.of(receive(kind, k -> Expr.iterate(0, n -> true, Expr::of))).run(100);
    ((Engine.Paused<Object>) outcome).rest().discard();
    assertThat(events).hasToString("+r -r");
  }

  @ParameterizedTest
  @EnumSource
  void itIsDiscardedWithAReceiverThatIsDiscarded(Receiver kind) {
    parking.run(receive(kind, k -> parking.here())).discard().run();
    assertThat(events).hasToString("+r -r");
  }

  @ParameterizedTest
  @EnumSource
  void itSurvivesAReceiverThatIsSuspendedOrRecovers(Receiver kind) {
    Expr<Object> recovering =
        Expr.raise(failure).catching(IllegalStateException.class, e -> parking.here());
    parking.run(receive(kind, k -> recovering.flatMap(k::resume))).resume(null).run();
    assertThat(events).hasToString("+r use -r");
  }

  @ParameterizedTest
  @EnumSource
  void aFailureAfterTheResumeReleasesNothingTwice(Receiver kind) {
    assertThatThrownBy(receive(kind, k -> k.resume(null).then(Expr.raise(failure)))::run)
        .isSameAs(failure);
    assertThat(events).hasToString("+r use -r");
  }

  @Test
  void itIsDiscardedForAnAbortHandlerThatFails() {
    Expr<Object> program =
        outer.prompt(
            events.resource("r", outer.control(k -> k.resume(null))),
            instead -> Expr.raise(failure));
    assertThatThrownBy(program::run).isSameAs(failure);
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void aStoredOneIsResumedLaterOnAnotherThreadAndReleasesOnce() throws Exception {
    Continuation<Object, Object> rest = parking.run(events.resource("r", parking.here()));
    assertThat(events).hasToString("+r");
    assertThat(Threads.onAnother(rest.resume("late")::run)).isEqualTo("late");
    rest.discard().run();
    assertThatThrownBy(rest.resume("again")::run)
        .isInstanceOf(ContinuationViolation.class)
        .hasMessageContaining("released");
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void discardRunsOnlyCleanupsOnceAndRefusesALaterResume() {
    Expr<Object> body = parking.here().then(events.log("rest"));
    Continuation<Object, Object> rest =
        parking.run(
            events
                .resource("r", events.wind("w", body.ensuring(events.log("e"))))
                .catching(Throwable.class, events::log));
    rest.discard().then(rest.discard()).run();
    assertThatThrownBy(rest.resume(null)::run)
        .isInstanceOf(ContinuationViolation.class)
        .hasMessageContainingAll("'park'", "discarded");
    assertThat(events).hasToString("+r >w <w e -r");
  }

  @Test
  void aResumeAfterDiscardIsRefusedEvenWithNoCleanup() {
    Continuation<Object, Object> rest = parking.run(parking.here());
    assertThatThrownBy(rest.discard().then(rest.resume(null))::run)
        .isInstanceOf(ContinuationViolation.class);
  }

  @Test
  void discardAfterAResumeDoesNothing() {
    Continuation<Object, Object> rest = parking.run(parking.here().ensuring(events.log("e")));
    assertThat(rest.resume(1).then(rest.discard()).then(rest.resume(2)).run()).isEqualTo(2);
    assertThat(events).hasToString("e e");
  }

  @Test
  void discardRaisesTheFailureOfACleanupAfterRunningTheRest() {
    Continuation<Object, Object> rest =
        parking.run(events.resource("r", parking.here().ensuring(Expr.raise(failure))));
    assertThatThrownBy(rest.discard()::run).isSameAs(failure);
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void aCleanupRunByDiscardReachesItsOwnHandlersAndThoseOfTheDiscarder() {
    Effect<Void, String> own = Effect.named("own");
    Effect<Void, String> other = Effect.named("other");
    Expr<Void> cleanup = own.perform().zip(other.perform(), String::concat).flatMap(events::log);
    Continuation<Object, Object> rest =
        parking.run(
            events.resource(
                "r",
                Handler.identity()
                    .control(own, (none, k) -> k.resume("a"))
                    .handle(parking.here().ensuring(cleanup))));
    Handler.identity()
        .control(other, (none, k) -> k.resume("b"))
        .handle(rest.discard().then(events.log("on")))
        .run();
    assertThat(events).hasToString("+r ab -r on");
  }

  @Test
  void aJumpOutOfADiscardingCleanupArrivesAfterTheOtherCleanups() {
    Effect<Void, Object> effect = Effect.named("effect");
    Handler<Object, Object> discarding =
        Handler.identity().control(effect, (none, k) -> k.discard());
    Expr<Object> program =
        Control.callCC(
            exit ->
                discarding.handle(
                    events.resource("r", effect.perform().ensuring(exit.jump("jumped")))));
    assertThat(program.run()).isEqualTo("jumped");
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void aResourceAcquiredAfterTheCaptureBelongsToItsBranch() {
    Choice.all(Choice.flip().flatMap(heads -> events.resource(heads.toString(), Expr.unit())))
        .run();
    assertThat(events).hasToString("+true -true +false -false");
  }

  @Test
  void aResourceCannotBeInTwoRunningResumptions() {
    Expr<Object> reentrant = parking.here().then(Expr.defer(() -> parking.latest().resume(null)));
    assertThatThrownBy(parking.run(events.resource("r", reentrant)).resume(null)::run)
        .isInstanceOf(ContinuationViolation.class)
        .hasMessageContaining("in use");
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void aWindThatFailsDuringASuspensionLosesNoCleanup() {
    Expr<Object> inner =
        events.resource("b", events.wind("w", events.resource("c", parking.here())));
    assertThatThrownBy(
            parking.around(
                    events.resource(
                        "a", Control.dynamicWind(Expr.unit(), inner, Expr.raise(failure))))
                ::run)
        .isSameAs(failure);
    assertThat(events).hasToString("+a +b >w +c <w -c -b -a");
  }

  @Test
  void aWindThatFailsDuringAResumptionLosesNoCleanup() {
    Parameter<Boolean> broken = Parameter.of("broken", false);
    Expr<Void> before = broken.read().flatMap(is -> is ? Expr.raise(failure) : Expr.unit());
    Continuation<Object, Object> rest =
        parking.run(
            events.resource(
                "a",
                Control.dynamicWind(
                    before, events.wind("w", events.resource("b", parking.here())), Expr.unit())));
    assertThatThrownBy(broken.with(true, rest.resume(null))::run).isSameAs(failure);
    assertThat(events).hasToString("+a >w +b <w -b -a");
  }
}

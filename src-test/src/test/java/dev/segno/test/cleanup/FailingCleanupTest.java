package dev.segno.test.cleanup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.PromptTag;
import dev.segno.test.support.Events;
import org.junit.jupiter.api.Test;

class FailingCleanupTest {
  private final Events events = new Events();
  private final RuntimeException inBody = new IllegalStateException("body");
  private final RuntimeException inCleanup = new IllegalArgumentException("cleanup");

  private Expr<Object> withFailingRelease(Expr<Object> body) {
    return Expr.<AutoCloseable, Object>using(
        () ->
            () -> {
              throw inCleanup;
            },
        opened -> body);
  }

  @Test
  void afterASuccessTheCallerGetsTheReleaseError() {
    assertThatThrownBy(events.resource("r", withFailingRelease(Expr.of(1)))::run)
        .isSameAs(inCleanup);
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void afterAFailureTheReleaseErrorIsSuppressed() {
    assertThatThrownBy(withFailingRelease(Expr.raise(inBody))::run).isSameAs(inBody);
    assertThat(inBody.getSuppressed()).containsExactly(inCleanup);
  }

  @Test
  void aSuppressedFailureIsNotOfferedToAnyHandler() {
    Expr<Object> program =
        Expr.raise(inBody)
            .ensuring(Expr.raise(inCleanup))
            .catching(IllegalArgumentException.class, events::log)
            .catching(IllegalStateException.class, Expr::of);
    assertThat(program.run()).isSameAs(inBody);
    assertThat(inBody.getSuppressed()).containsExactly(inCleanup);
    assertThat(events).hasToString("");
  }

  @Test
  void aFailureIsNotSuppressedByItself() {
    assertThatThrownBy(Expr.raise(inBody).ensuring(Expr.raise(inBody))::run)
        .isSameAs(inBody)
        .hasNoSuppressedExceptions();
  }

  @Test
  void aFailingWindThunkReplacesTheFailure() {
    assertThatThrownBy(
            Control.dynamicWind(Expr.unit(), Expr.raise(inBody), Expr.raise(inCleanup))::run)
        .isSameAs(inCleanup);
  }

  @Test
  void aFailingCleanupReplacesAnAbort() {
    PromptTag<Object> tag = PromptTag.named("tag");
    assertThatThrownBy(tag.prompt(events.resource("r", withFailingRelease(tag.abort(1))))::run)
        .isSameAs(inCleanup);
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void aFailedEntryHasNothingToCleanUp() {
    assertThatThrownBy(Expr.bracket(Expr.raise(inBody), events::log, events::log)::run)
        .isSameAs(inBody);
    assertThatThrownBy(
            Control.dynamicWind(Expr.raise(inBody), events.log("body"), events.log("after"))::run)
        .isSameAs(inBody);
    assertThat(events).hasToString("");
  }

  @Test
  void aBodyFunctionThatThrowsStillReleases() {
    assertThatThrownBy(
            Expr.bracket(
                    Expr.of("released"),
                    held -> {
                      throw inBody;
                    },
                    events::log)
                ::run)
        .isSameAs(inBody);
    assertThat(events).hasToString("released");
  }

  @Test
  void aNullResourceIsNotClosed() {
    assertThat(Expr.<AutoCloseable, String>using(() -> null, opened -> Expr.of("done")).run())
        .isEqualTo("done");
  }
}

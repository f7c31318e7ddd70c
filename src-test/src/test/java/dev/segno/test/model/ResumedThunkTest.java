package dev.segno.test.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.segno.Continuation;
import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Jump;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.test.conformance.Desugarer;
import dev.segno.test.conformance.Form;
import dev.segno.test.conformance.Way;
import dev.segno.test.conformance.Ways;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A wind's thunk may be captured and resumed while a jump or a suspension waits for it. */
class ResumedThunkTest {
  private final PromptTag<Void> tag = PromptTag.named("tag");
  private final PromptTag<Void> outer = PromptTag.named("outer");
  private final List<String> events = new ArrayList<>();

  @Test
  void jumpDropsTheFramesThatItsPreThunkWasComposedOn() {
    Form program =
        Desugarer.program(
            """
            (define jump #f)
            (define rest-of-pre #f)
            (define (pre) (when jump (control k (set! rest-of-pre k) (list 'dropped (k 0)))))
            (prompt (dynamic-wind pre (lambda () (call/cc (lambda (k) (set! jump k)))) void))
            (prompt (jump 'kept))
            """);
    for (Way way : Ways.all()) {
      assertThat(way.observe(program)).as("as %s", way).hasToString("(value kept) (trace)");
    }
  }

  @Test
  void suspensionStillResumesAfterItsWindThunkWasSuspendedToo() {
    Effect<Void, Void> effect = Effect.named("effect");
    Expr<Void> body = resource("held", wind(tag.shift(k -> k.resume(null)), effect.perform()));
    Handler.<Void>identity()
        .control(effect, (x, k) -> k.resume(null))
        .handle(tag.prompt(body))
        .run();
    assertThat(events).containsExactly("released held");
  }

  @Test
  void suspensionThatIsEnteredAgainRunsTheCleanupsThatItLeaves() {
    List<Jump<Void>> labels = new ArrayList<>();
    Expr<Void> label = Control.callCC(k -> Expr.exec(() -> labels.add(k)));
    Expr<Void> body =
        resource("inner", tag.shift(k -> k.resume(null)))
            .then(Expr.defer(() -> labels.get(0).jump(null)));
    assertThatExceptionOfType(ContinuationViolation.class)
        .isThrownBy(tag.prompt(resource("outer", wind(body, label)))::run);
    assertThat(events).containsExactly("released inner", "released outer");
  }

  @Test
  void suspensionResumedElsewhereRunsTheCleanupsThatItDoesNotHold() {
    Expr<Void> suspending = wind(tag.control(k -> Expr.unit()), outer.control(this::underResource));
    tag.prompt(outer.prompt(suspending)).run();
    assertThat(events).containsExactly("released site");
  }

  @Test
  void suspensionResumedWithoutItsPromptReleasesWhatItHolds() {
    List<Continuation<Void, Void>> kept = new ArrayList<>();
    Expr<Void> keep = outer.control(k -> Expr.exec(() -> kept.add(k)));
    tag.prompt(outer.prompt(wind(resource("held", tag.control(k -> Expr.unit())), keep))).run();
    assertThatExceptionOfType(ContinuationViolation.class)
        .isThrownBy(kept.get(0).resume(null)::run);
    assertThat(events).containsExactly("released held");
  }

  private Expr<Void> underResource(Continuation<Void, Void> k) {
    return resource("site", k.resume(null));
  }

  private static Expr<Void> wind(Expr<Void> body, Expr<Void> after) {
    return Control.dynamicWind(Expr.unit(), body, after);
  }

  private Expr<Void> resource(String name, Expr<Void> body) {
    return Expr.bracket(
        Expr.of(name), r -> body, r -> Expr.exec(() -> events.add("released " + r)));
  }
}

package dev.segno.test.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Jump;
import dev.segno.Lazy;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The names of SRFI 226 that the corpus's language lacks. */
class SrfiNamesTest {
  private final PromptTag<Object> tag = PromptTag.named("tag");
  private final IllegalStateException condition = new IllegalStateException("condition");

  @Test
  void violationGivesTheTagOfTheMissingPrompt() {
    assertThat(tagOf(tag.abort(0))).containsSame(tag);
    assertThat(tagOf(tag.marks())).containsSame(tag);
    assertThat(tagOf(Control.callCC(k -> Expr.of(k.marks(tag))))).containsSame(tag);
  }

  @Test
  void violationGivesTheTagThatDelimitsTheRefusedContinuation() {
    assertThat(tagOf(tag.prompt(Control.barrier(tag.capture(Expr::of))))).containsSame(tag);
    Expr<Object> escaped = Control.barrier(Control.callCC(Expr::of));
    assertThat(tagOf(escaped.flatMap(k -> ((Jump<?>) k).jump(null))))
        .containsSame(PromptTag.defaultTag());
  }

  @Test
  void violationHasNoTagWhenAHandlerDelimitsTheContinuation() {
    Effect<Object, Object> effect = Effect.named("effect");
    Handler<Object, Object> handler = Handler.identity().control(effect, (x, k) -> k.resume(x));
    assertThat(tagOf(handler.handle(Control.barrier(effect.perform())))).isEmpty();
  }

  @Test
  void handlersAreListedInnermostFirstWithoutThoseOfOtherTypes() {
    Expr<List<Object>> all = Exceptions.handlers(condition).flatMap(SrfiNamesTest::runEach);
    Expr<List<Object>> other = Exceptions.withHandler(Error.class, e -> Expr.of("other"), all);
    assertThat(answering("outer", tag.prompt(answering("inner", other))).run())
        .isEqualTo(List.of("inner", "outer"));
    assertThat(all.run()).isEmpty();
  }

  @Test
  void runningHandlerListsOnlyThoseOutsideIt() {
    Expr<Object> raising =
        Exceptions.withHandler(
            Exception.class,
            e -> Exceptions.handlers(e).flatMap(SrfiNamesTest::runEach),
            Exceptions.raiseContinuable(condition, Object.class).map(answer -> answer));
    assertThat(answering("outer", raising).run()).isEqualTo(List.of("outer"));
  }

  @Test
  void listedCatchingUnwindsBeforeItRecovers() {
    List<String> events = new ArrayList<>();
    Exceptions.handlers(condition)
        .flatMap(handlers -> handlers.get(0).then(Expr.exec(() -> events.add("went on"))))
        .ensuring(Expr.exec(() -> events.add("cleanup")))
        .catching(Exception.class, e -> Expr.exec(() -> events.add(e.getMessage())))
        .run();
    assertThat(events).containsExactly("cleanup", "condition");
  }

  @Test
  void listedCatchingThatWasLeftRaisesTheCondition() {
    Expr<?> late =
        Exceptions.handlers(condition).catching(Exception.class, e -> Expr.of(null)).run().get(0);
    assertThatExceptionOfType(Exception.class).isThrownBy(late::run).isSameAs(condition);
  }

  @Test
  void lazyForcedAtOnceIsAnInitialContinuationWithTheCallersBindings() {
    Parameter<Integer> parameter = Parameter.of("parameter", 0);
    Expr<Object> body = tag.isAvailable().zip(parameter.read(), List::of);
    Expr<Object> initial = Expr.defer(() -> Lazy.of(body).force());
    assertThat(tag.prompt(parameter.with(1, initial)).run()).isEqualTo(List.of(false, 1));
  }

  private static <T> Expr<T> answering(String answer, Expr<T> body) {
    return Exceptions.withHandler(RuntimeException.class, e -> Expr.of(answer), body);
  }

  private static Expr<List<Object>> runEach(List<Expr<?>> handlers) {
    return Expr.traverse(handlers, handler -> handler);
  }

  private static Optional<PromptTag<?>> tagOf(Expr<?> refused) {
    return assertThatExceptionOfType(ContinuationViolation.class)
        .isThrownBy(refused::run)
        .actual()
        .tag();
  }
}

package dev.segno.test.misuse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.ControlException;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Jump;
import dev.segno.Lazy;
import dev.segno.MarkKey;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.effect.UnhandledEffect;
import dev.segno.generator.Coroutine;
import dev.segno.generator.Coroutine.Port;
import dev.segno.generator.Coroutine.Yielded;
import dev.segno.generator.Generator;
import dev.segno.generator.Generator.Cursor;
import dev.segno.generator.Generator.Sink;
import dev.segno.test.support.Events;
import dev.segno.test.support.Recipes;
import dev.segno.test.support.Threads;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Misuse is refused with the culprit and the fix; cleanups run, and no binding is left. */
class MisuseTest {
  private static final Class<ContinuationViolation> VIOLATION = ContinuationViolation.class;

  private final PromptTag<Object> tag = PromptTag.named("exit");
  private final Effect<Void, Object> effect = Effect.named("ask");
  private final State<Integer> state = State.named("count");
  private final Handler<Object, Object> plain = Handler.identity();

  private static void assertRefused(
      Expr<?> misuse, Class<? extends Throwable> type, String... words) {
    Events events = new Events();
    Parameter<String> parameter = Parameter.of("parameter", "unbound");
    Expr<?> program =
        parameter.with("bound", events.resource("r", misuse.then(events.log("went on"))));

    assertThatThrownBy(program::run).isExactlyInstanceOf(type).hasMessageContainingAll(words);
    assertThat(events).hasToString("+r -r");
    assertThat(parameter.get()).isEqualTo("unbound");
  }

  private static Stream<DynamicTest> forEach(
      Map<String, Expr<?>> cases, BiConsumer<String, Expr<?>> check) {
    return new TreeMap<>(cases)
        .entrySet().stream()
            .map(
                given ->
                    dynamicTest(
                        given.getKey(), () -> check.accept(given.getKey(), given.getValue())));
  }

  @TestFactory
  Stream<DynamicTest> anOperatorWithNoPromptNamesItselfAndTheTag() {
    return forEach(
        Map.of(
            "abort",
            tag.abort(1),
            "capture",
            tag.capture(Expr::of),
            "callCC",
            tag.callCC(Expr::of),
            "shift",
            tag.shift(Expr::of),
            "shift0",
            tag.shift0(Expr::of),
            "control",
            tag.control(Expr::of),
            "marks",
            tag.marks(),
            "jump",
            tag.prompt(tag.callCC(Expr::of)).flatMap(jump -> ((Jump<?>) jump).jump(null))),
        (operator, misuse) ->
            assertRefused(
                PromptTag.named("exit").prompt(misuse),
                VIOLATION,
                operator + ":",
                "tag 'exit'",
                "prompt(...)",
                "same PromptTag object"));
  }

  @Test
  void capturingAcrossABarrierNamesTheTagOrEffect() {
    assertRefused(
        tag.prompt(Control.barrier(tag.shift(Expr::of))),
        VIOLATION,
        "tag 'exit'",
        "inside Control.barrier");
    assertRefused(
        plain.control(effect, (none, k) -> k.resume(1)).handle(Control.barrier(effect.perform())),
        VIOLATION,
        "effect 'ask'",
        "inside Control.barrier");
  }

  @Test
  void jumpingBackIntoABarrierIsRefused() {
    assertRefused(
        tag.prompt(
            Control.barrier(tag.callCC(Expr::of)).flatMap(jump -> ((Jump<?>) jump).jump(null))),
        VIOLATION,
        "tag 'exit'",
        "re-enter a barrier");
  }

  @Test
  void answeringAndAbortingMayCrossABarrier() {
    assertThat(
            plain
                .answer(effect, none -> Expr.of(1))
                .handle(Control.barrier(effect.perform()))
                .run())
        .isEqualTo(1);
    assertThat(
            plain.abort(effect, none -> Expr.of(2)).handle(Control.barrier(effect.perform())).run())
        .isEqualTo(2);
  }

  @Test
  void anUnhandledEffectOrStateIsNamed() {
    assertRefused(effect.perform(), UnhandledEffect.class, "effect 'ask'", "handle(...)");
    for (Expr<?> use : List.of(state.read(), state.write(1), state.update(n -> n))) {
      assertRefused(use, UnhandledEffect.class, "state 'count'", "with(initial, ...)");
    }
  }

  @Test
  void whatAnAnswerClauseCannotSeeIsExplained() {
    assertRefused(
        plain.answer(effect, none -> state.read()).handle(state.with(0, effect.perform())),
        UnhandledEffect.class,
        "state 'count'",
        "answer clause");
    assertRefused(
        plain.answer(effect, none -> effect.perform()).handle(effect.perform()),
        UnhandledEffect.class,
        "effect 'ask'",
        "answer clause");
  }

  @Test
  void whatANestedRunCannotSeeIsExplained() {
    String[] fix = {"nested run", "flatMap", "Generator.each"};
    Generator<Object> asking = Generator.of(out -> effect.perform());
    assertRefused(tag.prompt(Expr.call(tag.abort(1)::run)), VIOLATION, fix);
    assertRefused(
        plain.answer(effect, Expr::of).handle(Expr.call(asking::toList)),
        UnhandledEffect.class,
        fix);
    assertRefused(state.with(0, Expr.call(state.read()::run)), UnhandledEffect.class, fix);
    assertRefused(
        Generator.of(out -> Expr.call(out.yield(1)::run)).each(Expr::of),
        ControlException.class,
        fix);
    assertRefused(
        Control.callCC(exit -> Expr.call(exit.jump(1)::run)), VIOLATION, "nested run()", "flatMap");
    assertThatThrownBy(effect.perform()::run).hasMessageNotContaining("nested run");
  }

  @Test
  void whatALazyCannotSeeIsExplained() {
    assertRefused(
        plain.answer(effect, Expr::of).handle(Lazy.of(effect.perform()).force()),
        UnhandledEffect.class,
        "inside the Lazy");
    assertRefused(
        Expr.call(Generator.of(out -> Lazy.of(out.yield(1)).force())::toList),
        ControlException.class,
        "inside the Lazy");
  }

  @Test
  void aSinkOrPortIsRefusedOutsideItsBody() {
    Object sink = Generator.of(out -> out.yield(out)).toList().get(0);
    Object port =
        ((Yielded<?, ?>) Coroutine.of((own, first) -> own.yield(own)).resume(null)).value();
    String author = MisuseTest.class.getName();
    assertRefused(
        ((Sink<?>) sink).yield(null),
        ControlException.class,
        "Sink",
        author,
        "outside its generator",
        "Yield only in");
    assertRefused(
        ((Port<?, ?>) port).yield(null),
        ControlException.class,
        "Port",
        author,
        "outside its coroutine");
    assertRefused(
        Generator.of(out -> out.yield(out)).each(own -> ((Sink<?>) own).yield(null)),
        ControlException.class,
        "outside its generator");
  }

  @Test
  void aCursorRefusesItsOwnBody() {
    for (Consumer<Cursor<Object>> use :
        List.<Consumer<Cursor<Object>>>of(Cursor::next, Cursor::close)) {
      AtomicReference<Cursor<Object>> self = new AtomicReference<>();
      self.set(Generator.of(out -> Expr.exec(() -> use.accept(self.get()))).iterator());
      assertRefused(
          Expr.call(self.get()::hasNext),
          ControlException.class,
          "already running",
          "its own body");
    }
  }

  @Test
  void aCursorRefusesASecondThreadAndIsUnharmed() {
    AtomicReference<Cursor<Throwable>> self = new AtomicReference<>();
    self.set(
        Generator.<Throwable>of(
                out -> out.yield(Threads.onAnother(() -> catchThrowable(self.get()::hasNext))))
            .iterator());
    assertThat(self.get().next())
        .isInstanceOf(ControlException.class)
        .hasMessageContaining("two threads");
  }

  @Test
  void settingAnImmutableParameterIsRefused() {
    assertRefused(
        Expr.exec(() -> Parameter.of("width", 1).set(2)),
        ControlException.class,
        "parameter 'width'",
        "Parameter.mutable");
  }

  @Test
  void aDepthLimitBelowOneIsRefused() {
    assertRefused(
        Control.maxDepth().with(0L, Expr.unit()),
        IllegalArgumentException.class,
        "maxDepth",
        "at least 1");
  }

  @Test
  void aNameCannotForgeALineOfAMessage() {
    assertRefused(Effect.named("a\nb\033").perform(), UnhandledEffect.class, "'a\\nb\\u001b'");
  }

  @TestFactory
  Stream<DynamicTest> aFunctionThatReturnsNullForAnExprIsNamed() {
    Expr<Object> failing = Expr.raise(new IOException());
    Map<String, Expr<?>> cases = new TreeMap<>();
    cases.put("flatMap", Expr.unit().flatMap(none -> null));
    cases.put("given to flatMap", Expr.unit().ensuring(Expr.unit()).flatMap(none -> null));
    cases.put("defer", Expr.defer(() -> null));
    cases.put("range", Expr.range(0, 1, n -> null));
    cases.put("forEach", Expr.forEach(List.of(1), n -> null));
    cases.put("traverse", Expr.traverse(List.of(1), n -> null));
    cases.put("body of traverse", Expr.traverse(Recipes.oneTo(1), n -> null));
    cases.put("iterate", Expr.iterate(0, n -> true, n -> null));
    cases.put("catching", failing.catching(IOException.class, e -> null));
    cases.put("withHandler", Exceptions.withHandler(IOException.class, e -> null, failing));
    cases.put("body of using or bracket", Expr.bracket(Expr.unit(), held -> null, Expr::of));
    cases.put("release", Expr.bracket(Expr.unit(), Expr::of, held -> null));
    cases.put("shift", tag.prompt(tag.shift(k -> null)));
    cases.put("capture", tag.prompt(tag.capture(k -> null)));
    cases.put("callCC", Control.callCC(k -> null));
    cases.put("abort handler", tag.prompt(tag.abort(1), instead -> null));
    cases.put("immediate", MarkKey.named("key").immediate(mark -> null));
    cases.put("return clause", Handler.returningWith(value -> null).handle(Expr.unit()));
    cases.put("effect 'ask'", plain.answer(effect, none -> null).handle(effect.perform()));
    Effect<Void, Object> outer = Effect.named("outer");
    cases.put(
        "effect 'outer'",
        plain
            .answer(outer, none -> null)
            .handle(plain.answer(effect, none -> outer.perform()).handle(effect.perform())));
    cases.put("for effect 'ask'", plain.abort(effect, none -> null).handle(effect.perform()));
    cases.put(
        "clause for effect 'ask'",
        plain.control(effect, (none, k) -> null).handle(effect.perform()));
    cases.put("body of a generator", Expr.call(Generator.of(out -> null)::toList));
    cases.put("consumer", Recipes.oneTo(1).each(n -> null));
    cases.put(
        "body of a coroutine", Expr.call(() -> Coroutine.of((port, first) -> null).resume(null)));
    return forEach(
        cases,
        (role, misuse) ->
            assertRefused(misuse, ControlException.class, role, "returned null", "Expr.unit()"));
  }

  @Test
  void aNullArgumentIsRefusedWhenTheExprIsBuilt() {
    Map<String, Supplier<?>> builders =
        Map.of(
            "next", () -> Expr.unit().then(null),
            "fn", () -> Expr.unit().flatMap(null),
            "cleanup", () -> Expr.unit().ensuring(null),
            "failure", () -> Expr.raise(null),
            "body", () -> plain.handle(null),
            "clause", () -> plain.answer(effect, null),
            "name", () -> Effect.named(null));
    builders.forEach(
        (argument, build) ->
            assertThatThrownBy(build::get)
                .isInstanceOf(NullPointerException.class)
                .hasMessage(argument));
  }
}

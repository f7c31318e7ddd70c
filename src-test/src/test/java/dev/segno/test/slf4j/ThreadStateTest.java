package dev.segno.test.slf4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.Parameterization;
import dev.segno.PromptTag;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.ThreadLocals;
import dev.segno.fiber.ThreadState;
import dev.segno.slf4j.Mdc;
import dev.segno.test.fiber.Runner;
import dev.segno.test.support.Threads;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.MDC;

@Timeout(60)
class ThreadStateTest {
  private final ThreadLocal<String> local = new ThreadLocal<>();
  private final ThreadState<String> state = ThreadState.of(local::get, local::set);
  private final Expr<String> get = Fiber.pause().then(Expr.call(local::get));

  private Expr<Void> set(String value) {
    return Expr.exec(() -> local.set(value));
  }

  private static Expr<List<String>> inTurn(List<Expr<String>> steps) {
    return Expr.traverse(steps, step -> step);
  }

  @ParameterizedTest
  @EnumSource
  void aChildStartsWithWhatItsParentSetAndChangesOnlyItsOwn(Runner runner) throws Exception {
    Expr<String> children = Fiber.all(List.of(set("child").then(get), get)).map(List::toString);
    Expr<String> forked = Fiber.fork(get).flatMap(it -> set("later").then(it.join()));
    Expr<List<String>> program = inTurn(List.of(get, set("parent").then(children), forked, get));
    assertThat(runner.run(state.with("start", program)))
        .containsExactly("start", "[child, parent]", "parent", "later");
  }

  @Test
  void anInnerBindingLeavesTheOuterValueAsItWasSet() {
    Expr<String> inner = state.with("start", set("inner").then(get));
    Expr<List<String>> program = inTurn(List.of(inner, get, set("outer").then(inner), get));
    assertThat(state.with("start", program).run())
        .containsExactly("inner", "start", "inner", "outer");
    assertThat(local.get()).isNull();
  }

  @Test
  void carryReadsTheThreadWhenItIsCalledAndEachRunStartsAfresh() {
    local.set("then");
    Expr<String> program = state.carry(get.flatMap(seen -> set("changed").thenReturn(seen)));
    local.set("now");
    assertThat(List.of(program.run(), program.run(), local.get()))
        .containsExactly("then", "then", "now");
  }

  @Test
  void theThreadHasItsOwnValueDuringAWait() throws Exception {
    local.set("own");
    CompletableFuture<Void> gate = new CompletableFuture<>();
    CompletableFuture<String> program =
        state
            .carry(set("fiber").then(Expr.fromStage(() -> gate)).then(get))
            .runAsync(Runnable::run);
    assertThat(local.get()).isEqualTo("own");
    assertThat(Threads.onAnother(() -> gate.complete(null) + " " + local.get()))
        .isEqualTo("true null");
    assertThat(program.get()).isEqualTo("fiber");
  }

  @Test
  void aSuspendedProgramTakesItsValueAlong() throws Exception {
    PromptTag<String> tag = PromptTag.named("pause");
    AtomicReference<Continuation<Object, String>> rest = new AtomicReference<>();
    Expr<Object> suspend = tag.shift(k -> Expr.exec(() -> rest.set(k)).then(get));
    assertThat(tag.prompt(state.with("start", set("set").then(suspend).then(get))).run()).isNull();
    assertThat(Threads.onAnother(() -> rest.get().resume(null).run())).isEqualTo("set");
  }

  @Test
  void aNestedRunSharesTheValueAsAJavaCallWould() {
    Expr<String> nested =
        Expr.call(() -> get.flatMap(seen -> set("nested").thenReturn(seen)).run());
    assertThat(state.with("start", inTurn(List.of(set("outer").then(nested), get))).run())
        .containsExactly("outer", "nested");
  }

  @Test
  void capturedBindingsKeepTheValueOfTheirMoment() throws Exception {
    Parameterization captured =
        state.with("start", set("captured").then(Expr.call(Parameterization::current))).run();
    Expr<String> readAndSet = get.flatMap(seen -> set("changed").thenReturn(seen));
    Callable<String> task = captured.wrapCallable(readAndSet::run);
    Expr<String> program = captured.with(readAndSet);
    assertThat(List.of(task.call(), task.call(), program.run(), program.run()))
        .containsOnly("captured");
    Expr<List<String>> lazily =
        Expr.call(() -> Lazy.of(readAndSet))
            .flatMap(lazy -> inTurn(List.of(set("later").then(lazy.force()), get)));
    assertThat(state.with("start", lazily).run()).containsExactly("start", "later");
  }

  @Test
  void theNearestBindingOfAThreadLocalWinsWhicheverWayItWasMade() {
    Expr<String> child = Fiber.fork(get).flatMap(Fiber::join);
    assertThat(ThreadState.of(local).with("a", ThreadLocals.with(local, "b", child)).run())
        .isEqualTo("b");
    assertThat(ThreadLocals.with(local, "b", ThreadState.of(local).with("a", child)).run())
        .isEqualTo("a");
  }

  @ParameterizedTest
  @EnumSource
  void theEntriesOfTheMdcAreCarriedIntoChildren(Runner runner) throws Exception {
    Expr<String> entries = Expr.call(() -> MDC.get("request") + " " + MDC.get("user"));
    Expr<List<String>> program;
    try (MDC.MDCCloseable request = MDC.putCloseable("request", "r7");
        MDC.MDCCloseable user = MDC.putCloseable("user", "ada")) {
      program = Mdc.carry(Fiber.all(List.of(entries, Mdc.with("user", "bob", entries))));
    }
    assertThat(runner.run(program)).containsExactly("r7 ada", "r7 bob");
    assertThat(entries.run()).isEqualTo("null null");
  }

  @Test
  void aNullIsRefusedByName() {
    assertThatThrownBy(() -> ThreadState.of(null)).hasMessage("local");
    assertThatThrownBy(() -> ThreadState.<String>of(null, local::set)).hasMessage("get");
    assertThatThrownBy(() -> ThreadState.of(local::get, null)).hasMessage("set");
    assertThatThrownBy(() -> state.carry(null)).hasMessage("body");
    assertThatThrownBy(() -> Mdc.carry(null)).hasMessage("body");
  }
}

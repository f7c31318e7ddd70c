package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.failsAfter;
import static dev.segno.test.fiber.Steps.seconds;
import static dev.segno.test.fiber.Steps.timed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.effect.Answers;
import dev.segno.effect.Effect;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.FiberLocal;
import dev.segno.fiber.ThreadState;
import dev.segno.fiber.VirtualTime;
import dev.segno.generator.Generator;
import dev.segno.slf4j.Mdc;
import dev.segno.test.support.Events;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.MDC;

/** {@code traverse}, {@code both} and {@code firstSuccess}, and what their children inherit. */
@Timeout(60)
class GroupsTest {
  private final Events events = new Events();
  private final FiberLocal<String> role = FiberLocal.inheritable("role", "guest");

  @ParameterizedTest
  @EnumSource
  void traverseKeepsTheOrderAndStartsNoMoreFibersThanItsLimit(Runner runner) throws Exception {
    List<Integer> items = IntStream.range(0, 2000).boxed().toList();
    Set<Fiber<?>> fibers = ConcurrentHashMap.newKeySet();
    Expr<?> note = Fiber.current().map(fibers::add).then(Fiber.pause());
    Expr<List<Integer>> program = Fiber.traverse(3, items, n -> note.thenReturn(n));
    assertThat(runner.run(Control.maxDepth().with(50L, program))).isEqualTo(items);
    assertThat(fibers).hasSize(3);
  }

  @ParameterizedTest
  @EnumSource
  void noItemOfTraverseSeesWhatAnotherHasPutInTheMdc(Runner runner) throws Exception {
    Expr<String> seen = Expr.call(() -> MDC.get("bound") + " " + MDC.get("put"));
    Expr<Void> put = Expr.exec(() -> List.of("bound", "put").forEach(key -> MDC.put(key, "new")));
    Expr<String> item = seen.flatMap(before -> put.then(Fiber.pause()).thenReturn(before));
    assertThat(runner.run(Mdc.with("bound", "old", Fiber.traverse(1, List.of(1, 2), n -> item))))
        .containsExactly("old null", "old null");
  }

  @Test
  void traverseTakesTheNextItemAsSoonAsAFiberIsFree() {
    assertThat(
            timed(
                Fiber.traverse(
                    2, List.of(3, 1, 1, 2), n -> seconds(n).thenReturn(n == 1 ? null : n))))
        .isEqualTo("[3, null, null, 2] in 4 s");
    assertThat(timed(Fiber.traverse(Integer.MAX_VALUE, List.of(2, 2), Steps::seconds)))
        .endsWith("in 2 s");
    assertThat(timed(Fiber.traverse(2, List.<Integer>of(), Steps::seconds))).isEqualTo("[] in 0 s");
  }

  @Test
  void aFailureInTraverseCancelsTheRestAndReadsNoFurther() {
    Iterable<Integer> endless = () -> Stream.iterate(0, n -> n + 1).peek(events::add).iterator();
    Expr<?> program =
        Fiber.traverse(
            2,
            endless,
            n -> n == 2 ? failsAfter(1, "third") : events.resource("r" + n, seconds(1 + 8 * n)));
    assertThat(timed(attempt(program))).endsWith("third in 2 s");
    assertThat(events).hasToString("0 1 +r0 +r1 -r0 2 -r1");
  }

  @Test
  void theChildrenAndAGeneratorOfItemsReachTheCallersAnswers() {
    Effect<Integer, Integer> twice = Effect.named("twice");
    Generator<Integer> items = Generator.of(out -> twice.perform(1).flatMap(out::yield));
    Expr<String> program =
        Fiber.both(
            Fiber.traverse(2, items, twice::perform),
            Fiber.firstSuccess(List.of(twice.perform(5))),
            (list, number) -> list + " " + number);
    assertThat(Answers.none().answer(twice, n -> Expr.of(2 * n)).handle(program).run())
        .isEqualTo("[4] 10");
  }

  @Test
  void noItemSeesWhatAnEarlierOneLeftInItsFiber() {
    ThreadLocal<String> local = new ThreadLocal<>();
    Expr<String> item =
        role.read()
            .map(seen -> seen + " " + local.get())
            .ensuring(role.write("changed").then(Expr.exec(() -> local.set("changed"))));
    Expr<List<String>> program =
        role.write("admin").then(Fiber.traverse(1, List.of(1, 2), n -> item));
    assertThat(ThreadState.of(local).with("own", program).run())
        .containsExactly("admin own", "admin own");
  }

  @Test
  void bothRunsSideBySideAndAFailureCancelsTheOther() {
    assertThat(timed(Fiber.both(seconds(2), seconds(3).thenReturn(7), (none, n) -> none + " " + n)))
        .isEqualTo("null 7 in 3 s");
    assertThat(
            timed(
                attempt(
                    Fiber.both(
                        events.resource("r", seconds(9)), failsAfter(1, "no"), (a, b) -> a))))
        .endsWith("no in 1 s");
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void firstSuccessWaitsPastFailuresInSilenceAndCancelsTheRest() {
    try (CapturedLog log = new CapturedLog("dev.segno")) {
      Expr<String> loser = seconds(9).thenReturn("late").ensuring(failsAfter(0, "cleanup"));
      assertThat(
              timed(
                  Fiber.firstSuccess(
                      List.of(failsAfter(1, "miss"), seconds(2).thenReturn("hit"), loser))))
          .isEqualTo("hit in 2 s");
      assertThat(log.failures()).containsExactly("cleanup");
    }
  }

  @Test
  void ifAllFailTheFirstFailureHoldsTheRest() {
    Expr<?> program =
        Fiber.firstSuccess(List.of(failsAfter(2, "b"), failsAfter(1, "a"), failsAfter(3, "c")));
    Throwable failure = (Throwable) VirtualTime.run(attempt(program));
    assertThat(failure).hasMessage("a");
    assertThat(failure.getSuppressed()).extracting(Throwable::getMessage).containsExactly("b", "c");
    assertThat(timed(attempt(Fiber.timeout(Duration.ofMillis(1500), program))))
        .contains("Timed out");
  }

  @Test
  void aChildInheritsTheValueOfItsStartAsItsOwn() {
    FiberLocal<String> plain = FiberLocal.of("plain", "initial");
    Expr<String> child =
        role.read().zip(plain.read(), (a, b) -> a + " " + b).ensuring(role.write("child"));
    Expr<?> program =
        role.write("admin")
            .then(plain.write("written"))
            .then(Fiber.fork(child))
            .flatMap(forked -> role.write("later").then(Fiber.all(List.of(forked.join(), child))))
            .zip(role.read(), (seen, own) -> seen + " " + own);
    assertThat(program.run()).isEqualTo("[admin initial, later initial] later");
  }

  @Test
  void badArgumentsAreRefusedByName() {
    Expr<Void> unit = Expr.unit();
    assertThatThrownBy(() -> Fiber.traverse(0, List.of(), n -> unit))
        .hasMessageContaining("limit must be at least 1");
    assertThatThrownBy(() -> Fiber.traverse(1, null, n -> unit)).hasMessage("items");
    assertThatThrownBy(() -> Fiber.traverse(1, List.of(), null)).hasMessage("body");
    assertThatThrownBy(Fiber.traverse(1, List.of(1), n -> null)::run)
        .hasMessageStartingWith("The body of Fiber.traverse returned null");
    assertThatThrownBy(() -> Fiber.both(unit, null, (a, b) -> a)).hasMessage("second");
    assertThatThrownBy(() -> Fiber.both(unit, unit, null)).hasMessage("combine");
    assertThatThrownBy(() -> Fiber.firstSuccess(List.of())).hasMessageContaining("no tasks");
    assertThatThrownBy(() -> Fiber.firstSuccess(null)).hasMessage("tasks");
    assertThatThrownBy(() -> FiberLocal.inheritable(null, 0)).hasMessage("name");
  }
}

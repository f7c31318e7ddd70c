package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.BRIEF;
import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.SPIN;
import static dev.segno.test.fiber.Steps.after;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ContinuationOverflow;
import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.effect.UnhandledEffect;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.FiberLocal;
import dev.segno.fiber.VirtualTime;
import dev.segno.generator.Coroutine;
import dev.segno.generator.Engine;
import dev.segno.generator.Generator;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class FiberTest {
  private static final Parameter<String> P = Parameter.of("p", "none");
  private static final Effect<Void, String> ASK = Effect.named("ask");

  private final Events events = new Events();
  private final IOException failure = new IOException("boom");

  private Expr<Void> turns(String name) {
    return Expr.range(0, 2, i -> events.log(name + i).then(Fiber.pause()));
  }

  @Test
  void underRunFibersTakeTurnsInOrderOnTheCallingThread() {
    List<Thread> threads =
        Fiber.all(
                Stream.of("a", "b", "c")
                    .map(name -> turns(name).map(done -> Thread.currentThread()))
                    .toList())
            .run();
    assertThat(events.words()).containsExactly("a0", "b0", "c0", "a1", "b1", "c1");
    assertThat(threads).containsOnly(Thread.currentThread());
  }

  @Test
  void preemptionIsRepeatable() {
    List<List<Integer>> orders = new ArrayList<>();
    for (int run = 0; run < 3; run++) {
      List<Integer> order = new ArrayList<>();
      Fiber.all(
              Stream.of(1, 2)
                  .map(id -> Expr.range(0, 5_000, i -> Expr.exec(() -> order.add(id))))
                  .toList())
          .run();
      orders.add(order);
    }
    assertThat(orders.get(0).subList(0, 5_000)).contains(1, 2);
    assertThat(Set.copyOf(orders)).hasSize(1);
  }

  @Test
  void underRunAsyncFibersRunInParallel() throws Exception {
    CyclicBarrier both = new CyclicBarrier(2);
    Expr<Integer> meet = Expr.call(both::await);
    assertThat(Runner.POOL.run(Fiber.all(List.of(meet, meet)))).containsExactlyInAnyOrder(0, 1);
  }

  @Test
  void aFiberStartsWithTheBindingsOfItsFork() {
    Expr<Fiber<String>> fork = P.getWith("A", () -> Fiber.fork(P.read()));
    Expr<String> both =
        P.with("B", fork)
            .flatMap(b -> P.with("C", fork).flatMap(c -> b.join().zip(c.join(), String::concat)));
    assertThat(P.with("A", both).run()).isEqualTo("BC");
  }

  @Test
  void everyJoinRaisesTheOriginalFailure() {
    List<Object> outcomes =
        Fiber.fork(Fiber.pause().then(Expr.raise(failure)))
            .flatMap(fiber -> Fiber.all(Collections.nCopies(3, attempt(fiber.join()))))
            .run();
    assertThat(outcomes).containsExactly(failure, failure, failure);
  }

  @Test
  void aForkedFiberOutlivesItsParent() {
    Expr<Fiber<String>> parent = Fiber.fork(Fiber.sleep(BRIEF).thenReturn("child"));
    Expr<String> child = Fiber.fork(parent).flatMap(Fiber::join).flatMap(Fiber::join);
    assertThat(VirtualTime.run(child)).isEqualTo("child");
  }

  @Test
  void fibersThatACleanupForksAtTheEndAreEndedToo() {
    Expr<Void> late = Fiber.fork(events.resource("late", NEVER)).then(after(events, "+late"));
    Fiber.fork(NEVER.ensuring(late)).then(settle()).run();
    assertThat(events.words()).containsExactly("+late", "-late");
  }

  @Test
  void allGivesValuesInOrderOfItsTasks() {
    assertThat(
            VirtualTime.run(
                Fiber.all(
                    List.of(Fiber.sleep(BRIEF).thenReturn(1), Expr.<Integer>of(null), Expr.of(3)))))
        .containsExactly(1, null, 3);
    assertThat(VirtualTime.run(Fiber.all(List.of()))).isEmpty();
  }

  @Test
  void allAddsTheFailuresOfCancelledChildrenToTheFirst() {
    IOException second = new IOException("second");
    Expr<?> all = Fiber.all(List.of(NEVER.ensuring(Expr.raise(second)), Expr.raise(failure)));
    assertThatThrownBy(all::runChecked).isSameAs(failure).hasSuppressedException(second);
  }

  @Test
  void aFailureCanWinARace() {
    assertThatThrownBy(Fiber.race(List.of(NEVER, Expr.raise(failure)))::runChecked)
        .isSameAs(failure);
  }

  @Test
  void aRaceOfNothingIsRefused() {
    assertThatThrownBy(() -> Fiber.race(List.of())).hasMessageContaining("at least one");
  }

  @Test
  void childrenOfAllAndRaceReachAnswerClauses() {
    Handler<String, String> answer = Handler.<String>identity().answer(ASK, unit -> P.read());
    Expr<String> child = P.with("child", ASK.perform());
    Expr<String> nested =
        Fiber.all(List.of(Fiber.race(List.of(child)))).map(values -> values.get(0));
    assertThat(answer.handle(nested).run()).isEqualTo("child");
  }

  @Test
  void otherClausesAndPromptsBeyondAGroupAreRefusedByName() {
    Handler<Object, Object> abort = Handler.identity().abort(ASK, unit -> Expr.of("aborted"));
    assertThatThrownBy(abort.handle(Fiber.all(List.of(ASK.perform())))::run)
        .isInstanceOf(ControlException.class)
        .hasMessageContainingAll("'ask'", "Fiber.all");
    PromptTag<Object> tag = PromptTag.named("outer");
    assertThatThrownBy(tag.prompt(Fiber.race(List.of(tag.abort(1))))::run)
        .isInstanceOf(ContinuationViolation.class)
        .hasMessageContainingAll("'outer'", "Fiber.race");
    State<Integer> state = State.named("count");
    assertThatThrownBy(state.with(0, Fiber.all(List.of(state.write(1))))::run)
        .hasMessageContainingAll("'count'", "Fiber.all");
  }

  @Test
  void aForkedFiberReachesNoHandlerOfItsParent() {
    Handler<String, String> answer = Handler.<String>identity().answer(ASK, unit -> Expr.of("x"));
    assertThatThrownBy(answer.handle(Fiber.fork(ASK.perform()).flatMap(Fiber::join))::run)
        .isInstanceOf(UnhandledEffect.class)
        .hasMessageContainingAll("'ask'", "forked fiber");
  }

  @Test
  void aSwitchBetweenFibersRunsNoWind() {
    Expr<Void> wound = Control.dynamicWind(events.log("in"), turns("a"), events.log("out"));
    Fiber.all(List.of(wound, turns("b"))).run();
    assertThat(events.words()).containsExactly("in", "a0", "b0", "a1", "b1", "out");
  }

  @Test
  void onlyAFailureThatNobodyJoinsIsLogged() {
    try (CapturedLog log = new CapturedLog("dev.segno")) {
      Fiber.fork(Expr.raise(new IOException("joined")))
          .flatMap(fiber -> attempt(fiber.join()))
          .then(Fiber.fork(Expr.raise(failure)))
          .then(Fiber.fork(NEVER))
          .flatMap(
              idle -> Fiber.fork(idle.join().named("waiter")).then(settle()).then(idle.cancel()))
          .then(settle())
          .run();
      assertThat(log.failures())
          .containsOnlyOnce("boom")
          .noneMatch(message -> message.matches("joined|logical.*"));
    }
  }

  @Test
  void theCurrentFiberEqualsItsHandle() {
    assertThat(Fiber.fork(Fiber.current()).flatMap(fiber -> fiber.join().map(fiber::equals)).run())
        .isTrue();
    assertThat(Fiber.current().zip(Expr.call(Fiber.current()::run), Object::equals).run())
        .isFalse();
  }

  @Test
  void theMainFiberCanBeJoinedFromAnotherRun() {
    AtomicReference<Fiber<?>> main = new AtomicReference<>();
    Fiber.current().map(main::getAndSet).thenReturn("result").run();
    assertThat((Object) main.get().join().run()).isEqualTo("result");
  }

  @Test
  void aFiberLocalHasOneCellForEachFiber() {
    FiberLocal<String> local = FiberLocal.of("local", "initial");
    Expr<String> child =
        local
            .read()
            .flatMap(first -> local.write(null).then(local.read()).map(next -> first + " " + next));
    Expr<String> program =
        local
            .write("main")
            .then(Fiber.fork(child))
            .flatMap(Fiber::join)
            .zip(local.read(), (a, b) -> a + " " + b);
    assertThat(program.run()).isEqualTo("initial null main");
    assertThat(local.read().run()).isEqualTo("initial");
  }

  @Test
  void aCopyOfACoroutineHasItsOwnCopyOfFiberLocals() {
    FiberLocal<Integer> local = FiberLocal.of("local", 0);
    Coroutine<Integer, Void, Integer> original =
        Coroutine.of(
            (port, first) ->
                local
                    .write(first)
                    .then(port.yield(null))
                    .zip(local.read(), Integer::sum)
                    .ensuring(local.write(0)));
    original.resume(10);
    Coroutine<Integer, Void, Integer> copy = original.copy();
    assertThat(original.resume(1)).isEqualTo(new Coroutine.Done<>(11));
    assertThat(copy.resume(2)).isEqualTo(new Coroutine.Done<>(12));
  }

  @Test
  void aGeneratorOrEngineEndsTheFibersThatItForked() {
    Expr<Void> fork = Fiber.fork(events.resource("r", NEVER)).then(settle());
    try (Generator.Cursor<Integer> cursor =
        Generator.<Integer>of(out -> fork.then(out.yield(1))).iterator()) {
      assertThat(cursor.next()).isEqualTo(1);
      assertThat(events.words()).containsExactly("+r");
    }
    Engine<Void> paused = ((Engine.Paused<Void>) Engine.of(fork.then(SPIN)).run(5_000)).rest();
    Engine<Void> later = ((Engine.Paused<Void>) paused.run(10)).rest();
    assertThatThrownBy(() -> paused.run(10)).hasMessageContaining("live fiber");
    later.discard();
    assertThat(events.words()).containsExactly("+r", "-r", "+r", "-r");
  }

  @Test
  void runawayRecursionThroughGroupsOverflowsAndEndsEveryChild() {
    for (long limit = 50; limit < 60; limit++) {
      assertThatThrownBy(Control.maxDepth().with(limit, groupsWithoutEnd())::run)
          .isInstanceOf(ContinuationOverflow.class);
    }
  }

  private static Expr<Object> groupsWithoutEnd() {
    return Expr.defer(() -> Fiber.race(List.of(NEVER, groupsWithoutEnd())));
  }
}

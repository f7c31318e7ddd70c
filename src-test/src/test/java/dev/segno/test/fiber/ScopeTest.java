package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.SPIN;
import static dev.segno.test.fiber.Steps.after;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.failsAfter;
import static dev.segno.test.fiber.Steps.seconds;
import static dev.segno.test.fiber.Steps.timed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Continuation;
import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.PromptTag;
import dev.segno.effect.Answers;
import dev.segno.effect.Effect;
import dev.segno.effect.State;
import dev.segno.fiber.Deadlock;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.fiber.VirtualTime;
import dev.segno.generator.Generator;
import dev.segno.test.support.Events;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(60)
class ScopeTest {
  private final Events events = new Events();
  private final PromptTag<Object> tag = PromptTag.named("pause");
  private final AtomicReference<Continuation<Object, Object>> rest = new AtomicReference<>();
  private final Expr<Object> suspend = tag.shift(k -> Expr.exec(() -> rest.set(k)));

  /** Runs {@code body} in a scope that has started {@code child}. */
  private static <T> Expr<T> beside(Expr<?> child, Expr<T> body) {
    return Fiber.scope(scope -> scope.fork(child).then(body));
  }

  private Expr<Void> holding(String name) {
    return events.resource(name, seconds(3600));
  }

  @ParameterizedTest
  @EnumSource
  void theEndOfTheBodyCancelsTheChildrenAndWaitsForThem(Runner runner) throws Exception {
    runner.run(
        beside(events.resource("child", NEVER), after(events, "+child")).then(events.log("on")));
    assertThat(events).hasToString("+child -child on");
  }

  @ParameterizedTest
  @EnumSource
  void aChildsFailureCancelsEvenABodyThatNeverWaits(Runner runner) throws Exception {
    Expr<?> child = after(events, "+body").then(failsAfter(0, "child"));
    assertThat((Throwable) runner.run(attempt(beside(child, events.resource("body", SPIN)))))
        .hasMessage("child");
    assertThat(events).hasToString("+body -body");
  }

  @Test
  void everyFailureIsKeptOnceAndNoneIsLogged() {
    Expr<?> sibling = seconds(9).ensuring(failsAfter(1, "sibling"));
    Expr<?> program =
        Fiber.scope(
            scope ->
                scope
                    .fork(sibling)
                    .then(scope.fork(failsAfter(1, "child")))
                    .then(seconds(9).ensuring(failsAfter(1, "body"))));
    try (CapturedLog log = new CapturedLog("dev.segno")) {
      Throwable failure = (Throwable) VirtualTime.run(attempt(program));
      assertThat(failure).hasMessage("child");
      assertThat(failure.getSuppressed())
          .extracting(Throwable::getMessage)
          .containsExactlyInAnyOrder("body", "sibling");
      assertThat(log.failures()).isEmpty();
    }
  }

  @Test
  void aFailureThatTheBodyCatchesStillFailsTheScopeButACancellationDoesNot() {
    assertThat(
            timed(
                attempt(
                    Fiber.scope(
                        scope ->
                            attempt(scope.fork(failsAfter(1, "child")).flatMap(Fiber::join))
                                .thenReturn("caught")))))
        .endsWith("child in 1 s");
    assertThat(
            timed(
                Fiber.scope(
                    scope -> scope.fork(seconds(9)).flatMap(Fiber::cancel).then(seconds(1)))))
        .isEqualTo("null in 1 s");
  }

  @Test
  void aCancellationReachesTheChildrenWithoutWaitingForTheBodysCleanup() {
    Expr<?> child = seconds(3).then(events.log("started late"));
    Expr<?> body = seconds(9).ensuring(seconds(5));
    timed(attempt(Fiber.timeout(Duration.ofSeconds(1), beside(child, body))));
    Expr<?> cancelsItself = Fiber.current().flatMap(Fiber::cancel).ensuring(seconds(5));
    timed(Fiber.fork(beside(child, cancelsItself)).then(seconds(9)));
    assertThat(events.words()).isEmpty();
  }

  @Test
  void aCancelledChildFailsTheScopeByItsCleanupButNotByAFailureThatItWouldHaveCaught() {
    assertThat(timed(attempt(beside(seconds(9).ensuring(failsAfter(0, "cleanup")), seconds(1)))))
        .endsWith("cleanup in 1 s");
    Expr<?> careful =
        attempt(
            beside(failsAfter(1, "overtaken"), Fiber.uncancellable(seconds(5)).then(seconds(1))));
    try (CapturedLog log = new CapturedLog("dev.segno")) {
      assertThat(timed(beside(careful, seconds(2).thenReturn("done")))).isEqualTo("done in 5 s");
      assertThat(log.failures()).containsExactly("overtaken");
    }
  }

  @Test
  void aTimeoutOutsideEndsTheChildrenAndOneInsideDoesNot() {
    Duration limit = Duration.ofSeconds(2);
    Expr<?> nested = Expr.call(() -> holding("nested").run());
    assertThat(timed(attempt(Fiber.timeout(limit, beside(nested, seconds(9))))))
        .endsWith("2 s in 2 s");
    Expr<?> child = Expr.call(() -> seconds(5).then(events.log("whole")).run());
    timed(beside(child, attempt(Fiber.timeout(limit, seconds(9)))));
    assertThat(events).hasToString("+nested -nested whole");
  }

  @Test
  void theBodyKeepsItsStateAndChildrenReachTheAnswersAtTheirFork() {
    Effect<Void, String> name = Effect.named("name");
    State<String> seen = State.named("seen");
    Answers ada = Answers.none().answer(name, nothing -> Expr.of("ada"));
    Expr<?> program =
        Fiber.scope(
            scope ->
                ada.handle(scope.fork(scope.fork(name.perform())))
                    .flatMap(Fiber::join)
                    .flatMap(Fiber::join)
                    .flatMap(seen::write));
    assertThat(seen.with("", program.then(seen.read())).run()).isEqualTo("ada");
  }

  @Test
  void aForkWhileTheScopeEndsIsCancelledAndALaterOneIsRefused() {
    Expr<Fiber.Scope> program =
        Fiber.scope(
            scope ->
                scope
                    .fork(seconds(9).ensuring(scope.fork(seconds(9).ensuring(events.log("late")))))
                    .thenReturn(scope));
    assertThat(timed(program)).isEqualTo("scope that has ended in 0 s");
    assertThat(events).hasToString("late");
    assertThatThrownBy(program.flatMap(scope -> scope.fork(Expr.unit()))::run)
        .isInstanceOf(ControlException.class)
        .hasMessageContaining("the scope has ended");
  }

  @Test
  void aChildThatHasEndedIsForgotten() {
    Expr<String> program =
        Fiber.scope(
            scope ->
                Expr.range(0, 1000, n -> scope.fork(Expr.unit()).flatMap(Fiber::join))
                    .then(scope.fork(NEVER))
                    .map(last -> scope.toString()));
    assertThat(program.run()).isEqualTo("scope with 1 running");
  }

  @Test
  void aGeneratorMayYieldInsideAScopeAndItsConsumerIsNotCutShort() {
    Generator<Integer> numbers =
        Generator.of(out -> beside(failsAfter(3, "child"), Expr.range(0, 9, out::yield)));
    assertThat(timed(attempt(numbers.each(n -> seconds(2).then(events.log(n))))))
        .endsWith("child in 4 s");
    assertThat(events).hasToString("0 1");
  }

  @Test
  void aSuspendedScopeFailsInTheFiberThatResumesIt() {
    Expr<?> first =
        Fiber.fork(tag.prompt(beside(failsAfter(2, "child"), suspend.then(seconds(9)))));
    Expr<?> program = first.then(seconds(1)).then(Expr.defer(() -> rest.get().resume(null)));
    assertThat(timed(attempt(program))).endsWith("child in 2 s");
  }

  @Test
  void theChildrenOfASuspendedScopeEndWithADiscardOrWithTheProgram() {
    Expr<?> paused =
        tag.prompt(beside(Fiber.all(List.of(holding("child"))), suspend)).then(seconds(1));
    timed(paused.then(Expr.defer(() -> rest.get().discard())).then(events.log("discarded")));
    assertThat(timed(paused)).endsWith("in 1 s");
    assertThat(events).hasToString("+child -child discarded +child -child");
    rest.get().discard().run();
  }

  @Test
  void aScopeInACleanupIsNotCutByTheEndOfTheProgram() {
    Expr<?> cleanup =
        Fiber.scope(scope -> scope.fork(seconds(5).then(events.log("whole"))).flatMap(Fiber::join));
    timed(Fiber.fork(Expr.unit().ensuring(cleanup)).then(seconds(1)));
    assertThat(events).hasToString("whole");
  }

  @Test
  void aDeadlockWithAChildIsReported() {
    Mutex mutex = Mutex.named("held");
    Expr<?> program =
        Fiber.scope(scope -> scope.fork(mutex.withLock(Expr.unit())).flatMap(Fiber::join));
    assertThatThrownBy(mutex.withLock(program)::run).isInstanceOf(Deadlock.class);
  }

  @Test
  void aNullIsRefusedByName() {
    assertThatThrownBy(() -> Fiber.scope(null)).hasMessage("body");
    assertThatThrownBy(Fiber.scope(scope -> scope.fork(null))::run).hasMessage("child");
  }
}

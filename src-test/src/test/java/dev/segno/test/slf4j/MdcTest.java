package dev.segno.test.slf4j;

import static dev.segno.test.fiber.Steps.BRIEF;
import static dev.segno.test.fiber.Steps.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.Parameterization;
import dev.segno.PromptTag;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Engine;
import dev.segno.generator.Generator;
import dev.segno.slf4j.Mdc;
import dev.segno.test.fiber.CapturedLog;
import dev.segno.test.fiber.Runner;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

@Timeout(60)
class MdcTest {
  @AutoClose private final CapturedLog log = new CapturedLog("mdc-test");

  @AutoClose("shutdown")
  private final ExecutorService oneThread = Executors.newSingleThreadExecutor();

  @AfterEach
  void clearMdc() {
    MDC.clear();
  }

  private static Expr<Void> put(String key, String value) {
    return Expr.exec(() -> MDC.put(key, value));
  }

  @ParameterizedTest
  @EnumSource
  void anEntryFollowsTheProgramAcrossWaitsAndForks(Runner runner) throws Exception {
    Expr<Void> body =
        Expr.fromStage(() -> CompletableFuture.supplyAsync(() -> 1))
            .then(Fiber.sleep(BRIEF))
            .then(log.info("woken"))
            .then(Fiber.fork(log.info("forked")).flatMap(Fiber::join))
            .then(Fiber.race(List.of(Mdc.with("step", "2", log.info("child")))));
    runner.run(Mdc.with("id", "7", body).then(log.info("after")));
    assertThat(log.lines())
        .containsExactly("woken {id=7}", "forked {id=7}", "child {id=7, step=2}", "after {}");
  }

  @Test
  void interleavedFibersSeeTheirOwnEntriesAndTheThreadGetsItsOwnBack() throws Exception {
    oneThread.submit(() -> MDC.setContextMap(Map.of("id", "thread", "own", "kept"))).get();
    CompletableFuture<Void> gate = new CompletableFuture<>();
    Expr<Void> twice = log.info("before").then(Expr.fromStage(() -> gate)).then(log.info("after"));
    CompletableFuture<?> program =
        Fiber.all(List.of(Mdc.with("id", "a", twice), Mdc.with("id", "b", twice)))
            .runAsync(oneThread);
    until(() -> log.lines().size() == 2).run();
    assertThat(oneThread.submit(MDC::getCopyOfContextMap).get())
        .isEqualTo(Map.of("id", "thread", "own", "kept"));
    gate.complete(null);
    program.get();
    assertThat(log.lines())
        .containsExactlyInAnyOrder(
            "before {id=a}", "before {id=b}", "after {id=a}", "after {id=b}");
    assertThat(oneThread.submit(MDC::getCopyOfContextMap).get())
        .isEqualTo(Map.of("id", "thread", "own", "kept"));
  }

  @Test
  void runSeesTheCallersEntriesAndPutsThemBackOnEveryExit() {
    MDC.put("id", "caller");
    MDC.put("own", "kept");
    for (Expr<?> end :
        List.of(
            Expr.unit(),
            Expr.raise(new IOException()),
            PromptTag.defaultTag().abort(1),
            Fiber.current().flatMap(Fiber::cancel))) {
      catchThrowable(Mdc.with("id", "7", end.ensuring(log.info("cleanup")))::run);
      assertThat(MDC.getCopyOfContextMap()).isEqualTo(Map.of("id", "caller", "own", "kept"));
    }
    assertThat(log.lines()).hasSize(4).containsOnly("cleanup {id=7, own=kept}");
  }

  @Test
  void theInnermostEntryWinsAndNullHidesIt() {
    Expr<Void> inner =
        Mdc.with("id", "2", log.info("inner")).then(Mdc.with("id", null, log.info("hidden")));
    Expr<Void> failing =
        Mdc.with("id", "3", Expr.<Void>raise(new IOException()))
            .catching(IOException.class, failure -> log.info("caught"));
    Mdc.with(
            "id",
            "1",
            inner
                .then(failing)
                .then(Parameterization.current().with(log.info("snapshot")))
                .then(log.info("outer")))
        .run();
    assertThat(log.lines())
        .containsExactly(
            "inner {id=2}", "hidden {}", "caught {id=1}", "snapshot {}", "outer {id=1}");
  }

  private Generator<Integer> twoItems() {
    return Generator.of(
        out ->
            Mdc.with("source", "g", Expr.range(0, 2, i -> log.info("produce").then(out.yield(i)))));
  }

  @Test
  void aCursorKeepsItsOwnEntriesAndSeesThoseOfEachCaller() {
    try (Generator.Cursor<Integer> cursor = twoItems().iterator()) {
      for (String id : List.of("a", "b")) {
        Mdc.with("id", id, Expr.call(cursor::next).then(log.info("consume"))).run();
      }
    }
    assertThat(log.lines())
        .containsExactly(
            "produce {id=a, source=g}",
            "consume {id=a}",
            "produce {id=b, source=g}",
            "consume {id=b}");
  }

  @Test
  void theConsumerOfEachDoesNotSeeTheGeneratorsEntries() {
    Mdc.with("id", "a", twoItems().each(item -> log.info("consume"))).run();
    assertThat(log.lines())
        .containsExactly(
            "produce {id=a, source=g}",
            "consume {id=a}",
            "produce {id=a, source=g}",
            "consume {id=a}");
  }

  @Test
  void aContinuationCarriesOnlyTheEntriesMadeInsideIt() throws Exception {
    PromptTag<Object> tag = PromptTag.named("pause");
    List<Continuation<Object, Object>> saved = new ArrayList<>();
    Expr<Void> inside =
        tag.<Object>shift(k -> log.info("receiver").map(done -> saved.add(k)))
            .then(log.info("resumed"));
    Mdc.with("id", "first", tag.prompt(Mdc.with("inner", "kept", inside))).run();
    saved.get(0).resume(null).runAsync(oneThread).get();
    Mdc.with("id", "second", saved.get(0).resume(null)).run();
    assertThat(log.lines())
        .containsExactly(
            "receiver {id=first}", "resumed {inner=kept}", "resumed {id=second, inner=kept}");
  }

  @Test
  void copiesOfAnEngineAndALazyShowTheirEntries() {
    Expr<Void> slow =
        Mdc.with("id", "e", Expr.range(0, 1_000, i -> Expr.unit()).then(log.info("engine")));
    Engine<Void> paused = ((Engine.Paused<Void>) Engine.of(slow).run(100)).rest();
    log.info("paused").run();
    paused.run(1_000_000);
    paused.run(1_000_000);
    Lazy<Void> lazy = Mdc.with("id", "maker", Expr.call(() -> Lazy.of(log.info("lazy")))).run();
    lazy.force().then(log.info("forcer")).run();
    assertThat(log.lines())
        .containsExactly(
            "paused {}", "engine {id=e}", "engine {id=e}", "lazy {id=maker}", "forcer {}");
  }

  @Test
  void anotherProgramThatRunsInsideAWakeUpSeesNothingOfItsWaker() {
    Channel<String> channel = Channel.bounded(0);
    CompletableFuture<Void> other =
        channel.receive().then(log.info("other")).runAsync(Runnable::run);
    Mdc.with("id", "waker", put("direct", "x").then(channel.send("go")).then(log.info("waker")))
        .run();
    assertThat(other).isCompleted();
    assertThat(log.lines()).containsExactly("other {}", "waker {direct=x, id=waker}");
  }

  @Test
  void wrappedTasksAndNestedProgramsShowTheEntries() throws Exception {
    ExecutorService propagating = Parameterization.propagating(oneThread);
    Runnable plain = Parameterization.current().wrapRunnable(log.info("plain")::run);
    Expr<Void> forking = Fiber.fork(log.info("task's fiber")).flatMap(Fiber::join);
    Mdc.with(
            "id",
            "7",
            Expr.exec(
                    () -> {
                      propagating
                          .submit(() -> LoggerFactory.getLogger("mdc-test").info("task"))
                          .get();
                      propagating.submit(forking::run).get();
                      log.info("async").runAsync(oneThread).get();
                      plain.run();
                    })
                .then(log.info("back")))
        .run();
    oneThread.submit(log.info("pool")::run).get();
    assertThat(log.lines())
        .containsExactly(
            "task {id=7}",
            "task's fiber {id=7}",
            "async {id=7}",
            "plain {}",
            "back {id=7}",
            "pool {}");
  }

  @ParameterizedTest
  @EnumSource
  void aDirectWriteIsKeptAndReachesNoOtherFiber(Runner runner) throws Exception {
    Expr<Void> child = put("child", "c").then(Fiber.sleep(BRIEF)).then(log.info("child"));
    Expr<Void> program =
        Fiber.sleep(BRIEF)
            .then(put("main", "m"))
            .then(Fiber.all(List.of(child, Fiber.pause().then(log.info("sibling")))))
            .then(log.info("main"));
    runner.run(program);
    assertThat(log.lines())
        .containsExactlyInAnyOrder("sibling {}", "child {child=c}", "main {main=m}");
    assertThat(MDC.getCopyOfContextMap()).isNullOrEmpty();
  }

  @Test
  void aDirectWriteOrRemovalInsideWithIsKeptAndUndoneAtTheEnd() {
    MDC.put("own", "caller");
    Expr<Void> writes =
        put("id", "changed").then(put("extra", "x")).then(Expr.exec(() -> MDC.remove("own")));
    Mdc.with("id", "7", writes.then(Fiber.sleep(BRIEF)).then(log.info("inside")))
        .then(log.info("outside"))
        .run();
    assertThat(log.lines()).containsExactly("inside {extra=x, id=changed}", "outside {extra=x}");
    assertThat(MDC.getCopyOfContextMap()).isEqualTo(Map.of("own", "caller"));
  }

  @Test
  void aRunThatHasNotYetWaitedWritesToItsCallersMdcButNotToItsFibers() {
    put("early", "e")
        .then(Fiber.fork(log.info("forked")))
        .flatMap(Fiber::join)
        .then(log.info("main"))
        .run();
    assertThat(log.lines()).containsExactly("forked {}", "main {early=e}");
    assertThat(MDC.get("early")).isEqualTo("e");
  }

  @Test
  void entriesThatAreSetAsideSurviveManyOtherKeys() {
    Expr<Void> manyKeys = Expr.range(0, 100, i -> Mdc.with("key" + i, "v", Expr.unit()));
    Expr<Void> hidden = Parameterization.current().with(manyKeys);
    Expr<Void> forked = Fiber.fork(manyKeys.then(log.info("forked"))).flatMap(Fiber::join);
    Mdc.with("id", "a", twoItems().each(item -> hidden).then(forked)).run();
    assertThat(log.lines())
        .containsExactly("produce {id=a, source=g}", "produce {id=a, source=g}", "forked {id=a}");
  }
}

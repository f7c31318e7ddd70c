package dev.segno.test.host;

import static dev.segno.test.fiber.Steps.BRIEF;
import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.SPIN;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.failureOf;
import static dev.segno.test.fiber.Steps.frames;
import static dev.segno.test.fiber.Steps.until;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.ThreadLocals;
import dev.segno.generator.Generator;
import dev.segno.slf4j.Mdc;
import dev.segno.test.support.Events;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.MDC;

/** What holds under {@code run()} and on every kind of executor. */
@Timeout(60)
@ParameterizedClass
@EnumSource(Hosting.Kind.class)
class ExecutorContractTest {
  private static final Parameter<String> USER = Parameter.of("user", "nobody");
  private static final ThreadLocal<String> TENANT = new InheritableThreadLocal<>();

  private static final Executor INHERITS_NOTHING =
      task -> new Thread(null, task, "completer", 0, false).start();

  private final Events events = new Events();
  private final Hosting.Kind kind;
  private Hosting host;

  ExecutorContractTest(Hosting.Kind kind) {
    this.kind = kind;
  }

  @BeforeEach
  void open() throws Exception {
    host = new Hosting(kind);
  }

  @AfterEach
  void close() {
    if (host != null) {
      host.close();
    }
  }

  private static String context() {
    return USER.get() + " " + TENANT.get() + " " + MDC.get("request");
  }

  private static <T> Expr<T> as(String name, Expr<T> body) {
    return USER.with(name, ThreadLocals.with(TENANT, name, Mdc.with("request", name, body)));
  }

  /** Gives what {@code look} sees after each kind of wait. */
  private static <T> Expr<List<T>> afterEveryWait(Expr<T> look) {
    return Expr.traverse(
        List.<Expr<?>>of(
            Expr.unit(),
            Fiber.pause(),
            Fiber.sleep(BRIEF),
            Expr.fromStage(() -> CompletableFuture.runAsync(() -> {}, INHERITS_NOTHING)),
            Fiber.fork(Fiber.pause()).flatMap(Fiber::join),
            Fiber.all(List.of(Fiber.pause(), Fiber.sleep(BRIEF))),
            attempt(Fiber.timeout(BRIEF, NEVER))),
        wait -> wait.then(look));
  }

  @Test
  void everyTurnRunsInsideATaskOfTheExecutor() throws Exception {
    assertThat(host.run(afterEveryWait(Expr.call(host::isInside)))).containsOnly(true);
  }

  @Test
  void soDoesATurnThatAnotherProgramWakes() throws Exception {
    Channel<Boolean> there = Channel.bounded(0);
    Channel<Boolean> back = Channel.bounded(0);
    CompletableFuture<Void> echo =
        host.start(
            Expr.range(0, 90, i -> there.receive().flatMap(ping -> back.send(host.isInside()))));
    Expr<List<Boolean>> ask =
        Expr.traverse(
            Collections.nCopies(30, there.send(true).then(back.receive()).map(Optional::get)),
            round -> round);
    assertThat(ask.run()).containsOnly(true);
    assertThat(ask.runAsync(ForkJoinPool.commonPool()).get()).containsOnly(true);
    assertThat(ask.runAsync(Runnable::run).get()).containsOnly(true);
    echo.get();
  }

  @Test
  void bindingsFollowEachFiberAndStayOnNoThread() throws Exception {
    Expr<List<String>> seen = afterEveryWait(Expr.call(ExecutorContractTest::context));
    List<List<String>> all = host.run(Fiber.all(List.of(as("a", seen), as("b", seen), seen)));
    assertThat(all.get(0)).containsOnly("a a a");
    assertThat(all.get(1)).containsOnly("b b b");
    assertThat(all.get(2)).containsOnly("nobody null null");
    for (int i = 0; i < 6; i++) {
      assertThat(CompletableFuture.supplyAsync(ExecutorContractTest::context, host::execute).get())
          .isEqualTo("nobody null null");
    }
  }

  @Test
  void aProgramSeesNothingOfItsWaker() throws Exception {
    Channel<String> inbox = Channel.bounded(0);
    CompletableFuture<String> woken = host.start(inbox.receive().map(message -> context()));
    host.run(as("admin", Fiber.sleep(BRIEF).then(inbox.send("hello"))));
    assertThat(woken.get()).isEqualTo("nobody null null");
  }

  @Test
  void aCursorKeepsItsBindingsAndSeesItsReadersAcrossWaits() throws Exception {
    Parameter<String> own = Parameter.of("own", "unbound");
    Generator<String> rows =
        Generator.of(
            out ->
                own.with(
                    "bound",
                    Expr.range(
                        0, 7, i -> USER.read().flatMap(user -> out.yield(own.get() + user)))));
    Expr<List<String>> read =
        Expr.using(rows::iterator, cursor -> afterEveryWait(Expr.call(cursor::next)));
    assertThat(host.run(USER.with(" ada", read))).containsOnly("bound ada");
  }

  @Test
  void aLongChainOfFibersThatWakeEachOtherKeepsTheStackFlat() throws Exception {
    CompletableFuture<Integer> first = new CompletableFuture<>();
    AtomicInteger links = new AtomicInteger();
    Expr<Integer> chain =
        Fiber.fork(Expr.fromStage(() -> first))
            .flatMap(
                start ->
                    Expr.iterate(
                        start,
                        last -> links.getAndIncrement() < length(),
                        last -> Fiber.fork(last.join().map(n -> n + 1))))
            .flatMap(last -> Fiber.pause().map(none -> first.complete(0)).then(last.join()));
    assertThat(host.run(chain)).isEqualTo(length());
  }

  /** A platform thread for each turn is slow, and has no stack to run out of. */
  private int length() {
    return kind == Hosting.Kind.THREAD_PER_TASK || kind == Hosting.Kind.RUN ? 100 : 3_000;
  }

  @Test
  void soDoesALongChainOfPrograms() throws Exception {
    List<Channel<Integer>> relays = new ArrayList<>(List.of(Channel.bounded(1)));
    for (int i = 0; i < length(); i++) {
      Channel<Integer> next = Channel.bounded(1);
      CompletableFuture<Void> unused =
          host.start(relays.get(i).receive().flatMap(n -> next.send(n.orElseThrow() + 1)));
      relays.add(next);
    }
    assertThat(relays.get(0).send(0).then(relays.get(length()).receive()).run()).contains(length());
  }

  @Test
  void aNestedRunCanWaitForAProgramThatItsFiberHasWoken() throws Exception {
    Channel<String> inbox = Channel.bounded(1);
    CompletableFuture<String> actor =
        inbox.receive().flatMap(m -> Fiber.pause().thenReturn(m.get())).runAsync(Runnable::run);
    Expr<String> asking = inbox.send("hello").then(Expr.call(Expr.fromStage(() -> actor)::run));
    assertThat(host.run(asking)).isEqualTo("hello");
  }

  @Test
  void aBusyFiberStarvesNobodyAndTimesOut() throws Exception {
    Expr<Object> program =
        Fiber.fork(SPIN).then(Fiber.sleep(BRIEF)).then(attempt(Fiber.timeout(BRIEF, SPIN)));
    assertThat(host.run(program)).isInstanceOf(TimeoutException.class);
  }

  @Test
  void anErrorEndsTheProgramAfterAllCleanupsWithItsTrace() throws Exception {
    Error error = new AssertionError("broken");
    Expr<Object> failing =
        until(() -> events.words().size() == 2)
            .then(
                Expr.call(
                    () -> {
                      throw error;
                    }))
            .named("worker");
    Expr<?> program =
        Fiber.fork(events.resource("forked", NEVER))
            .then(Fiber.all(List.of(events.resource("sibling", NEVER), failing)));
    Throwable failure = failureOf(host.start(program));
    assertThat(failure instanceof CompletionException ? failure.getCause() : failure)
        .isSameAs(error);
    assertThat(frames(error)).containsExactly("worker");
    assertThat(events.words()).endsWith("-sibling", "-forked");
  }
}

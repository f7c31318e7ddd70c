package dev.segno.test.durable;

import static dev.segno.test.durable.Fixtures.ASK;
import static dev.segno.test.durable.Fixtures.answer;
import static dev.segno.test.durable.Fixtures.assertRefused;
import static dev.segno.test.durable.Fixtures.result;
import static dev.segno.test.durable.Fixtures.stored;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.direct.Durable;
import dev.segno.durable.Flows;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.FiberLocal;
import dev.segno.generator.Generator;
import dev.segno.test.support.Events;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A pause that cannot be stored is refused with its cause, and skips no cleanup. */
class UnstorableTest {
  private static final Effect<String, String> STOP = Effect.named("stop");
  private static final Handler<String, String> STOPPING =
      Handler.<String>identity().abort(STOP, Expr::of);

  record Ticket(String id) {}

  private final Events events = new Events();
  private final Flows flows =
      Fixtures.builder().name("test", this).name("stopping", STOPPING).build();

  private static int line() {
    return new Throwable().getStackTrace()[1].getLineNumber();
  }

  @Durable("unstorable.ticket")
  Expr<String> holdTicket() {
    Ticket ticket = new Ticket("line " + line());
    events.add(ticket.id());
    String reply = ASK.perform("a").await();
    return Expr.of(ticket.id() + reply);
  }

  @Test
  void aLiveLocalIsRefusedWithItsNameTypeAndLine() {
    assertRefused(() -> flows.start(holdTicket()))
        .startsWith("Cannot store the pause: in the flow 'unstorable.ticket' at 'reply=ASK'")
        .contains(
            "the local 'ticket' (Ticket, " + events + ")", "Register its type with types(...)");
  }

  @Durable("unstorable.dead")
  static Expr<String> dropThread() {
    Thread thread = Thread.currentThread();
    boolean alive = thread.isAlive();
    String reply = ASK.perform("a").await();
    return Expr.of(reply + alive);
  }

  @Test
  void aDeadLocalCostsNothing() {
    assertThat(result(flows, stored(flows.start(dropThread())), "is ")).isEqualTo("is true");
  }

  static Expr<String> notDurable() {
    String reply = ASK.perform("a").await();
    return Expr.of(reply + "!");
  }

  @Durable("unstorable.await")
  static Expr<String> await(Expr<?> inner) {
    Object reply = inner.await();
    return Expr.of(reply + "!");
  }

  @Durable("unstorable.hold")
  static Expr<String> hold(Object value) {
    String reply = ASK.perform("a").await();
    return Expr.of(reply + value);
  }

  @Durable("unstorable.operand")
  static Expr<Void> print() {
    System.out.println(ASK.perform("a").await());
    return Expr.unit();
  }

  @Durable("unstorable.iterable")
  static Expr<Void> loop(Iterable<String> questions) {
    for (String question : questions) {
      ASK.perform(question).await();
    }
    return Expr.unit();
  }

  @Durable("unstorable.aborted")
  static Expr<String> pauseWhileAborting() {
    try {
      return STOP.perform("stop");
    } finally {
      ASK.perform("a").await();
    }
  }

  static Stream<Arguments> unstorable() {
    Expr<String> ask = ASK.perform("a");
    return Stream.of(
        arguments(notDurable(), "notDurable(UnstorableTest.java:"),
        arguments(await(ask.map(String::length)), "a lambda waits"),
        arguments(await(Expr.forEach(List.of("a", "b"), ASK::perform)), "a lambda waits"),
        arguments(ask.catching(Exception.class, failure -> ask), "inside catching"),
        arguments(ask.ensuring(Expr.unit()), "inside ensuring"),
        arguments(Expr.bracket(Expr.unit(), held -> ask, held -> Expr.unit()), "using or bracket"),
        arguments(Control.dynamicWind(Expr.unit(), ask, Expr.unit()), "inside dynamicWind"),
        arguments(PromptTag.<String>named("tag").prompt(ask), "inside a prompt"),
        arguments(Fiber.timeout(Duration.ofHours(1), ask), "inside a timeout"),
        arguments(Fiber.all(List.of(ask, ask)), "a child of all or race pauses"),
        arguments(Fiber.fork(Fiber.sleep(Duration.ofHours(1))).then(ask), "a forked fiber"),
        arguments(FiberLocal.of("local", 0).write(1).then(ask), "a FiberLocal"),
        arguments(Generator.<String>of(out -> out.yield("a")).each(ASK::perform), "a generator"),
        arguments(Parameter.of("tenant", "").with("a", ask), "parameter 'tenant' is in use"),
        arguments(State.named("count").with(0, ask), "state 'count' is in use"),
        arguments(Handler.<String>identity().answer(STOP, Expr::of).handle(ask), "has no name"),
        arguments(STOPPING.handle(pauseWhileAborting()), "runs for an abort"),
        arguments(hold((Runnable) () -> {}), "a lambda or an anonymous class is code"),
        arguments(hold(new DateTimeException("no such day")), "Exception: no such day'. Mend"),
        arguments(hold(ask), "an Expr is code"),
        arguments(hold(List.of("a").iterator()), "Use a for-each loop"),
        arguments(hold(List.of(new Thread())), "java.lang.Thread cannot be stored"),
        arguments(
            print(), "the operand '$operand0' that is computed before the await (PrintStream"),
        arguments(loop(() -> List.of("a").iterator()), "the for-each loop 'question$loop'"),
        arguments(loop(Generator.<String>of(out -> out.yield("a"))), "a generator"),
        arguments(loop(Generator.<String>of(out -> ask.then(out.yield("a")))), "a generator"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("unstorable")
  void theRefusalNamesTheCause(Expr<?> flow, String cause) {
    assertRefused(() -> flows.start(flow)).startsWith("Cannot store the pause: ").contains(cause);
  }

  @Durable("unstorable.open")
  Expr<String> openAfterAPause() {
    try {
      String first = ASK.perform("first").await();
      try (AutoCloseable file = () -> events.add("closed")) {
        String second = events.resource("lock", ASK.perform(first)).await();
        return Expr.of(second + file);
      }
    } catch (Exception failure) {
      return Expr.of("caught");
    } finally {
      events.add("finally");
    }
  }

  @Test
  void aRefusalReleasesWhatThisRunHasOpenedAndLeavesTheLoadedTryPending() {
    String stored = stored(flows.start(openAfterAPause()));
    assertRefused(() -> answer(flows, stored, "a")).contains("using or bracket");
    assertThat(events).hasToString("+lock -lock closed");
    flows.discard(stored);
    assertThat(events).hasToString("+lock -lock closed finally");
  }

  @Durable("unstorable.fixable")
  Expr<String> fixable(boolean pausesFirst) {
    try {
      if (pausesFirst) {
        ASK.perform("first").await();
      }
      return hold(new Ticket("a"));
    } finally {
      events.add("finally");
    }
  }

  @Test
  void aFirstPauseThatIsRefusedRunsEveryCleanup() {
    assertRefused(() -> flows.start(fixable(false))).contains("'value'");
    assertThat(events).hasToString("finally");
  }

  @Test
  void theLastPauseGoesOnOnceTheFixHasArrived() {
    String stored = stored(flows.start(fixable(true)));
    assertRefused(() -> answer(flows, stored, "a")).contains("Ticket cannot be stored");
    Flows fixed = flows.toBuilder().types(Ticket.class).build();
    assertThat(result(fixed, stored, "a", "b")).isEqualTo("bTicket[id=a]");
    assertThat(events).hasToString("finally");
  }
}

package dev.segno.test.cleanup;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Coroutine;
import dev.segno.generator.Generator;
import dev.segno.generator.Generator.Sink;
import dev.segno.test.support.Events;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** What is dropped with a cleanup pending is reported once, and nothing else is. */
class LeakWarningTest {
  private final Events events = new Events();
  private final List<ILoggingEvent> warnings = new CopyOnWriteArrayList<>();
  private final Logger logger = (Logger) LoggerFactory.getLogger("dev.segno");
  private final AppenderBase<ILoggingEvent> appender =
      new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
          if (event.getFormattedMessage().contains(LeakWarningTest.class.getName())) {
            warnings.add(event);
          }
        }
      };

  @BeforeEach
  void listen() {
    appender.start();
    logger.addAppender(appender);
    logger.setAdditive(false);
  }

  @AfterEach
  void stopListening() {
    logger.setAdditive(true);
    logger.detachAppender(appender);
  }

  private static void suspend(
      String name,
      UnaryOperator<Expr<Object>> scope,
      Fn<Continuation<Object, Object>, Expr<?>> clause) {
    Effect<Void, Object> effect = Effect.named(name);
    Handler.identity()
        .control(effect, (none, rest) -> clause.apply(rest))
        .handle(scope.apply(effect.perform()))
        .run();
  }

  private static void takeAndDrop(int count, Fn<Sink<Object>, Expr<?>> body) {
    assertThat(Generator.of(body).stream().limit(count).count()).isEqualTo(count);
  }

  /** Collects until a leak made now is reported, by when the earlier ones have been found too. */
  private List<String> collect() throws InterruptedException {
    for (String sentinel : List.of("sentinel 1", "sentinel 2")) {
      suspend(sentinel, body -> body.ensuring(Expr.unit()), rest -> Expr.unit());
      for (int tries = 0;
          warnings.stream().noneMatch(w -> w.getFormattedMessage().contains(sentinel));
          tries++) {
        assertThat(tries).as("collections without a warning").isLessThan(200);
        System.gc();
        Thread.sleep(10);
      }
    }
    assertThat(warnings).allMatch(warning -> warning.getLevel() == Level.WARN);
    return warnings.stream()
        .map(ILoggingEvent::getFormattedMessage)
        .filter(message -> !message.contains("sentinel"))
        .toList();
  }

  @Test
  void aDroppedContinuationWarnsOnceAndItsCleanupDoesNotRun() throws Exception {
    suspend(
        "dropped\nERROR",
        body -> events.resource("a", events.resource("b", body)),
        rest -> Expr.unit());
    assertThat(collect())
        .singleElement()
        .asString()
        .contains("effect 'dropped\\nERROR'", "discard()");
    assertThat(events).hasToString("+a +b");
  }

  @Test
  void aDroppedCursorWarnsOnceAndItsCleanupDoesNotRun() throws Exception {
    takeAndDrop(2, out -> events.resource("r", out.yield(1).then(out.yield(2))));
    assertThat(collect()).singleElement().asString().contains("generator", "try-with-resources");
    assertThat(events).hasToString("+r");
  }

  @Test
  void aCleanupThatIsEnteredAfterAYieldInAWindIsWatched() throws Exception {
    takeAndDrop(2, out -> events.wind("w", out.yield(1)).then(events.resource("r", out.yield(2))));
    assertThat(collect()).hasSize(1);
  }

  @Test
  void aFiberThatAWovenCursorForksAfterManyElementsIsWatched() throws Exception {
    takeAndDrop(
        7,
        out -> {
          for (int i = 0; i < 10; i++) {
            if (i == 5) {
              Fiber.fork(Expr.unit()).await();
            }
            out.yield(i).await();
          }
          return Expr.unit();
        });
    assertThat(collect()).hasSize(1);
  }

  @Test
  void aDroppedCoroutineWarns() throws Exception {
    Coroutine.of((port, first) -> events.wind("w", events.resource("r", port.yield(1))))
        .resume(null);
    assertThat(collect()).singleElement().asString().contains("coroutine");
  }

  @Test
  void whatHasNoCleanupPendingIsDroppedInSilence() throws Exception {
    suspend("plain", body -> body, rest -> Expr.unit());
    suspend("wind", body -> events.wind("w", body), rest -> Expr.unit());
    suspend("resumed", body -> events.resource("r", body), rest -> rest.resume(null));
    suspend("discarded", body -> events.resource("r", body), Continuation::discard);
    takeAndDrop(1, out -> out.yield(1));
    takeAndDrop(2, out -> events.resource("r", out.yield(1)).then(out.yield(2)));
    takeAndDrop(2, out -> events.resource("r", out.yield(1)).then(events.wind("w", out.yield(2))));
    assertThat(Generator.of(out -> events.resource("r", out.yield(1))).toList()).hasSize(1);
    assertThat(collect()).isEmpty();
  }
}

package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.BRIEF;
import static dev.segno.test.fiber.Steps.NEVER;
import static dev.segno.test.fiber.Steps.SPIN;
import static dev.segno.test.fiber.Steps.after;
import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.settle;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.VirtualTime;
import dev.segno.generator.Generator;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(60)
class NestedRunTest {
  private static final Duration LIMIT = Duration.ofMillis(60);

  private final Events events = new Events();

  @Test
  void aWaitInANestedRunBlocksTheThread() {
    Expr<Void> nested = Expr.call(Fiber.sleep(BRIEF).then(events.log("nested"))::run);
    VirtualTime.run(Fiber.all(List.of(nested, events.log("sibling"))));
    assertThat(events.words()).containsExactly("nested", "sibling");
  }

  @ParameterizedTest
  @EnumSource(names = {"CALLING_THREAD", "POOL"})
  void aNestedRunHeedsTheOuterTimeout(Runner runner) {
    for (Expr<Void> body : List.of(NEVER, SPIN)) {
      Expr<Void> nested = Expr.call(events.resource("r", body)::run);
      for (Expr<?> outer :
          List.of(attempt(nested), Fiber.all(List.of(nested)), Expr.call(nested::run))) {
        assertThatThrownBy(() -> runner.run(Fiber.timeout(LIMIT, outer)))
            .isInstanceOf(TimeoutException.class);
        assertThat(Collections.frequency(events.words(), "-r"))
            .isEqualTo(Collections.frequency(events.words(), "+r"));
      }
    }
  }

  @Test
  void aCursorHeedsTheOuterCancellation() throws Exception {
    Generator<Integer> stuck = Generator.of(out -> events.resource("r", NEVER));
    Runner.POOL.run(
        Fiber.fork(attempt(Expr.call(stuck::toList)).then(events.log("went on")))
            .flatMap(fiber -> after(events, "+r").then(fiber.cancel())));
    assertThat(events.words()).containsExactly("+r", "-r");
  }

  @Test
  void aNestedRunInACleanupIsNotCancelled() {
    Expr<Void> cleanup =
        Expr.call(Fiber.sleep(Duration.ofMillis(20)).then(events.log("cleaned"))::run);
    VirtualTime.run(Fiber.fork(NEVER.ensuring(cleanup)).then(settle()));
    assertThat(events.words()).containsExactly("cleaned");
  }

  @ParameterizedTest
  @EnumSource(names = {"CALLING_THREAD", "POOL"})
  void aForkedFiberIgnoresATimeoutOfTheMainFiber(Runner runner) throws Exception {
    Expr<String> nested = Expr.call(Fiber.sleep(LIMIT).thenReturn("done")::run);
    Expr<String> program =
        Fiber.fork(nested)
            .flatMap(fiber -> attempt(Fiber.timeout(BRIEF, NEVER)).then(fiber.join()));
    assertThat(runner.run(program)).isEqualTo("done");
  }

  @Test
  void aCheckedFailureIsUnwrappedOnItsWayBackIn() {
    IOException failure = new IOException();
    Expr<Object> nested = Expr.call(Fiber.sleep(BRIEF).then(Expr.raise(failure))::run);
    assertThat(VirtualTime.run(nested.catching(IOException.class, Expr::of))).isSameAs(failure);
  }
}

package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.PromptTag;
import dev.segno.direct.Direct;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Generator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

/** Where woven code has to do more than suspend, in order to mean what its Java text says. */
class MeaningTest {
  private static final Effect<Void, Integer> BIT = Effect.named("bit");
  private static final PromptTag<Void> TAG = PromptTag.named("tag");

  /** Makes a cancellation due, which lands at the next step. */
  private static final Expr<?> CANCEL = Fiber.uncancellable(Fiber.current().flatMap(Fiber::cancel));

  private final List<Object> log = new ArrayList<>();

  private Expr<Void> note(Object event) {
    return Expr.exec(() -> log.add(event));
  }

  /** Interleaves the resumptions, so that one which shares an array sees another's elements. */
  private static <T> List<T> breadthFirst(Expr<T> program) {
    List<T> results = new ArrayList<>();
    List<Expr<Void>> queue = new ArrayList<>();
    queue.add(
        Handler.<T, Void>returningWith(value -> Expr.exec(() -> results.add(value)))
            .control(
                BIT, (none, k) -> Expr.exec(() -> queue.addAll(List.of(k.resume(0), k.resume(1)))))
            .handle(program));
    while (!queue.isEmpty()) {
      queue.remove(0).run();
    }
    return results;
  }

  @Test
  void eachResumptionFillsItsOwnVarargsArray() {
    Expr<List<Integer>> pair =
        Expr.defer(() -> Expr.of(Arrays.asList(BIT.perform().await(), BIT.perform().await())));
    assertThat(breadthFirst(pair)).hasToString("[[0, 0], [0, 1], [1, 0], [1, 1]]");
  }

  @Test
  void eachResumptionFillsItsOwnInitializer() {
    Expr<long[][]> rows =
        Expr.defer(
            () -> Expr.of(new long[][] {{BIT.perform().await()}, {7, BIT.perform().await()}}));
    assertThat(Arrays.deepToString(breadthFirst(rows).toArray()))
        .isEqualTo("[[[0], [7, 0]], [[0], [7, 1]], [[1], [7, 0]], [[1], [7, 1]]]");
  }

  @Test
  void arrayThatTheSourceNamesIsShared() {
    Expr<Integer> program =
        Expr.defer(
            () -> {
              int[] resumptions = {0, 0};
              resumptions[1] = BIT.perform().await();
              return Expr.of(++resumptions[0]);
            });
    assertThat(breadthFirst(program)).containsExactly(1, 2);
  }

  @SuppressWarnings("finally")
  private Expr<Void> overriddenAfterAResource() throws Exception {
    try {
      return note("try");
    } finally {
      try (AutoCloseable resource = () -> log.add("closed")) {
        note("finally").await();
      }
      return note("overriding");
    }
  }

  @Test
  void returnThatAFinallyOverridesStillRunsUnderItsTry() throws Exception {
    overriddenAfterAResource().run();
    assertThat(log).containsExactly("try", "finally", "closed", "overriding");
  }

  private Expr<Void> quietly(Expr<?> work) {
    try {
      work.await();
    } catch (Throwable expected) {
    } finally {
      log.add("finally");
    }
    return note("went on");
  }

  @Test
  void exitMeetsTheFinallyAfterAnEmptyCatch() {
    TAG.prompt(quietly(TAG.abort(null))).run();
    assertThatThrownBy(quietly(CANCEL.then(Fiber.pause()))::run)
        .isInstanceOf(CancellationException.class);
    try (var cursor = Generator.of(out -> quietly(out.yield(1))).iterator()) {
      assertThat(cursor.next()).isEqualTo(1);
    }
    assertThat(log).containsExactly("finally", "finally", "finally");
  }

  private Expr<Void> leavesEarly(boolean returns) {
    while (true) {
      try {
        try {
          TAG.abort(null).await();
        } catch (Throwable passing) {
          if (returns) {
            return Expr.unit();
          }
          break;
        }
      } catch (Throwable passing) {
        log.add("outer catch");
      } finally {
        log.add("finally");
      }
    }
    return note("went on");
  }

  @Test
  void exitMeetsAnOuterCatchAfterAnInnerBlockReturnsOrBreaks() {
    TAG.prompt(leavesEarly(true)).run();
    TAG.prompt(leavesEarly(false)).run();
    assertThat(log).containsExactly("outer catch", "finally", "outer catch", "finally");
  }

  @Direct
  private Expr<String> returning(Expr<String> result) throws Exception {
    try (AutoCloseable resource = () -> log.add("closed")) {
      return result;
    } catch (IllegalStateException failure) {
      return note("recovering").thenReturn("recovered");
    } finally {
      log.add("finally");
    }
  }

  @Test
  void returnedProgramRunsUnderItsTry() throws Exception {
    assertThat(returning(note("runs").thenReturn("done")).run()).isEqualTo("done");
    assertThat(returning(Expr.raise(new IllegalStateException())).run()).isEqualTo("recovered");
    assertThat(log).containsExactly("runs", "closed", "finally", "closed", "recovering", "finally");
  }

  @Direct
  private Expr<Void> choosing() {
    Expr<Void> chosen;
    try {
      chosen = note("runs");
    } finally {
      log.add("finally");
    }
    return chosen;
  }

  @Test
  void programThatIsOnlyAssignedInATryRunsAfterIt() {
    choosing().run();
    assertThat(log).containsExactly("finally", "runs");
  }

  @Test
  void declaredExceptionCanBeCaughtByItsType() {
    Expr<String> program =
        Expr.defer(
            () -> {
              try {
                return Expr.of(Expr.<String>raise(new IOException("io")).await(IOException.class));
              } catch (IOException failure) {
                return Expr.of(failure.getMessage() + Expr.of("!").await("a label"));
              }
            });
    assertThat(program.run()).isEqualTo("io!");
  }

  @Direct
  private static final class Greeter {
    static Expr<Void> greet(List<Object> log) {
      log.add("hello");
      return Expr.unit();
    }
  }

  @Test
  void directMethodIsLazyWithoutAnAwait() {
    Expr<Void> greeting = Greeter.greet(log);
    assertThat(log).isEmpty();
    greeting.then(greeting).run();
    assertThat(log).containsExactly("hello", "hello");
  }

  /** A method that cannot await, such as close, has to start a nested run. */
  private void flush(String name) {
    Fiber.pause().then(note(name)).run();
  }

  @Test
  void nestedRunInACleanupIsNotCancelled() {
    Expr<Void> program =
        Expr.defer(
            () -> {
              try (AutoCloseable resource = () -> flush("close")) {
                CANCEL.await();
              } finally {
                flush("finally");
              }
              flush("not a cleanup");
              return Expr.unit();
            });
    assertThatThrownBy(program::run).isInstanceOf(CancellationException.class);
    assertThat(log).containsExactly("close", "finally");
  }

  @Test
  void cleanupThatThrowsDoesNotShieldWhatFollows() {
    Expr<Void> program =
        Expr.defer(
            () -> {
              try {
                try {
                  CANCEL.await();
                } finally {
                  log.remove(0);
                }
              } catch (IndexOutOfBoundsException empty) {
                flush("not a cleanup");
              }
              return Expr.unit();
            });
    assertThatThrownBy(program::run).isInstanceOf(CancellationException.class);
    assertThat(log).isEmpty();
  }

  @Test
  void loopWhoseAwaitsAllLieInCleanupsIsCancelledAtItsNextTurn() {
    Expr<Void> program =
        Expr.defer(
            () -> {
              for (int turn = 0; turn < 5; turn++) {
                try {
                  log.add(turn);
                } finally {
                  (turn == 1 ? CANCEL : Expr.unit()).await();
                }
              }
              return Expr.unit();
            });
    assertThatThrownBy(program::run).isInstanceOf(CancellationException.class);
    assertThat(log).containsExactly(0, 1);
  }

  /** The compiler leaves a gap in the try's range at the return, just before the turn's step. */
  @Test
  void cancellationAtATurnRunsTheFinallyAroundALoopThatStartsWithAReturn() {
    Expr<Void> program =
        Expr.defer(
            () -> {
              try {
                while (true) {
                  if (log.size() > 3) {
                    return Expr.unit();
                  }
                  log.add("turn");
                  CANCEL.await();
                }
              } finally {
                log.add("finally");
              }
            });
    assertThatThrownBy(program::run).isInstanceOf(CancellationException.class);
    assertThat(log).containsExactly("turn", "finally");
  }

  /** Gives a resource just after a cancellation has become due. */
  private Expr<AutoCloseable> openLate() {
    return Fiber.uncancellable(CANCEL.thenReturn(() -> log.add("closed")));
  }

  private Expr<Void> openInALoop(Iterable<Integer> once) throws Exception {
    AutoCloseable opened = null;
    if (once == null) {
      while (opened == null) {
        opened = openLate().await();
      }
    } else {
      for (int unused : once) {
        opened = openLate().await();
      }
    }
    try (AutoCloseable resource = opened) {
      return Fiber.pause();
    }
  }

  @Test
  void whatTheLastTurnOfALoopAcquiresReachesTheTryAfterIt() throws Exception {
    Generator<Integer> generator = Generator.of(out -> out.yield(1));
    for (Iterable<Integer> once : Arrays.asList(null, List.of(1), generator)) {
      log.clear();
      assertThatThrownBy(openInALoop(once)::run).isInstanceOf(CancellationException.class);
      assertThat(log).as("over %s", once).containsExactly("closed");
    }
  }

  @Test
  void statementOfALoopMayBeginWithAnObjectWhoseArgumentAwaits() {
    Iterable<Integer> items = List.of(1, 2, 3);
    Expr<Void> program =
        Expr.defer(
            () -> {
              for (int item : items) {
                if (item == 3) {
                  return Expr.unit();
                }
                StringBuilder text = new StringBuilder(item > 1 ? Expr.of("a").await() : "b");
                log.add(text.toString());
              }
              return Expr.unit();
            });
    program.run();
    assertThat(log).containsExactly("b", "a");
  }
}

package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Control;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Jump;
import dev.segno.PromptTag;
import dev.segno.generator.Generator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** How a woven try statement meets aborts, discards and handlers that run at the raise. */
class ExitsTest {
  private static final PromptTag<String> TAG = PromptTag.named("tag");
  private static final Expr<String> ABORT = TAG.abort("aborted");

  private final List<String> log = new ArrayList<>();

  private Expr<Boolean> note(String event) {
    return Expr.of(event).map(log::add);
  }

  private AutoCloseable resource(String name) {
    return () -> log.add("close " + name);
  }

  @Test
  void abortRunsFinallyBlocksAndResourcesButNoOrdinaryCatch() {
    Expr<String> program =
        Expr.defer(
            () -> {
              int shared = 1;
              try (AutoCloseable first = resource("first")) {
                try {
                  ABORT.await();
                } catch (Exception | Error e) {
                  log.add("caught");
                } finally {
                  note("inner " + shared++).await();
                }
              } finally {
                note("outer " + shared).await();
              }
              return Expr.of("finished");
            });
    assertThat(TAG.prompt(program).run()).isEqualTo("aborted");
    assertThat(log).containsExactly("inner 1", "close first", "outer 2");
  }

  private Expr<String> stubborn(int way) {
    try {
      while (true) {
        try {
          return Expr.of(ABORT.await());
        } catch (Throwable passing) {
          note("seen").await();
          switch (way) {
            case 0:
              continue;
            case 1:
              return Expr.of("returned");
            case 2:
              throw new IllegalStateException(passing);
            case 3:
              Expr.raise(passing).await();
              break;
            default:
              break;
          }
        }
        log.add("went on");
      }
    } finally {
      log.add("finally");
    }
  }

  @Test
  void catchThrowableSeesAnAbortButCannotStopIt() {
    for (int way = 0; way < 5; way++) {
      log.clear();
      Expr<String> program = stubborn(way).catching(Throwable.class, e -> Expr.of("caught"));
      assertThat(TAG.prompt(program).run()).as("way %d", way).isEqualTo("aborted");
      assertThat(log).as("way %d", way).containsExactly("seen", "finally");
    }
  }

  @Test
  void emptyCatchDoesNotLetTheCodeAfterItRun() {
    Expr<String> program =
        Expr.defer(
            () -> {
              try {
                return Expr.of(ABORT.await());
              } catch (Throwable expected) {
              }
              log.add("went on");
              return Expr.of("fallback");
            });
    assertThat(TAG.prompt(program).run()).isEqualTo("aborted");
    assertThat(log).isEmpty();
  }

  @Test
  @SuppressWarnings("finally")
  void finallyThatJumpsCannotStopAnAbort() {
    Expr<String> program =
        Expr.defer(
            () -> {
              for (int i = 0; i < 3; i++) {
                try {
                  ABORT.await();
                } finally {
                  log.add("finally " + i);
                  continue;
                }
              }
              return Expr.of("finished");
            });
    assertThat(TAG.prompt(program).run()).isEqualTo("aborted");
    assertThat(log).containsExactly("finally 0");
  }

  @Test
  void cleanupMayCatchItsOwnFailuresAndGoOn() {
    Expr<String> program =
        Expr.defer(
            () -> {
              try {
                return Expr.of(ABORT.await());
              } finally {
                try {
                  Expr.raise(new IOException("flush")).await();
                } catch (Throwable failure) {
                  log.add(failure.getMessage());
                }
                note("rest of the cleanup").await();
              }
            });
    assertThat(TAG.prompt(program).run()).isEqualTo("aborted");
    assertThat(log).containsExactly("flush", "rest of the cleanup");
  }

  @Test
  void failingCloseDuringAnAbortComesOutAsItDoesFromUsing() {
    IllegalStateException failure = new IllegalStateException("close");
    AutoCloseable broken =
        () -> {
          throw failure;
        };
    Expr<String> woven =
        Expr.defer(
            () -> {
              try (broken) {
                return Expr.of(ABORT.await());
              }
            });
    assertThatThrownBy(TAG.prompt(Expr.using(() -> broken, it -> ABORT))::run).isSameAs(failure);
    assertThatThrownBy(TAG.prompt(woven)::run).isSameAs(failure);
  }

  @Test
  void closingACursorRunsItsCleanupsOnce() {
    Generator<Integer> numbers =
        Generator.of(
            out -> {
              try (AutoCloseable file = resource("file")) {
                for (int i = 0; ; i++) {
                  out.yield(i).await();
                }
              }
            });
    try (Generator.Cursor<Integer> cursor = numbers.iterator()) {
      assertThat(List.of(cursor.next(), cursor.next())).containsExactly(0, 1);
      assertThat(log).isEmpty();
    }
    assertThat(log).containsExactly("close file");
  }

  @Test
  void discardRunsTheFinallyOfASuspendedMethod() {
    Expr<String> program =
        Expr.defer(
            () -> {
              try {
                return Expr.of(TAG.<String>shift(k -> k.discard().thenReturn("dropped")).await());
              } finally {
                log.add("finally");
              }
            });
    assertThat(TAG.prompt(program).run()).isEqualTo("dropped");
    assertThat(log).containsExactly("finally");
  }

  @Test
  void continuableRaiseIsAnsweredWithoutUnwinding() {
    Expr<String> program =
        Expr.defer(
            () -> {
              try (AutoCloseable file = resource("file")) {
                log.add(Exceptions.raiseContinuable(new IOException(), String.class).await());
              } catch (IllegalStateException other) {
                log.add("caught");
              } finally {
                log.add("finally");
              }
              return Expr.of("finished");
            });
    Exceptions.withHandler(IOException.class, e -> Expr.of("answer"), program).run();
    assertThat(log).containsExactly("answer", "close file", "finally");
  }

  @Test
  void matchingCatchIsNearerThanAnOuterHandler() {
    Expr<String> program =
        Expr.defer(
            () -> {
              try {
                return Expr.of(
                    Exceptions.raiseContinuable(new IOException(), String.class).await());
              } catch (Exception e) {
                return Expr.of("caught");
              }
            });
    assertThat(Exceptions.withHandler(IOException.class, e -> Expr.of("answer"), program).run())
        .isEqualTo("caught");
  }

  @Test
  void outerHandlerSeesAFailureOnceAndBeforeFinally() {
    Expr<String> program =
        Expr.defer(
            () -> {
              try {
                return Expr.of(Expr.<String>raise(new IOException()).await());
              } finally {
                note("finally").await();
              }
            });
    Exceptions.withHandler(IOException.class, e -> note("handler").then(Expr.raise(e)), program)
        .catching(IOException.class, e -> note("caught").thenReturn(""))
        .run();
    assertThat(log).containsExactly("handler", "finally", "caught");
  }

  @Test
  void failureOfANestedRunIsUnwrappedOnTheWayBackIn() {
    IOException failure = new IOException();
    Expr<Object> nested = Expr.raise(failure);
    Expr<Object> awaited = Expr.defer(() -> Expr.of(Expr.call(nested::run).await()));
    Expr<Object> afterATry =
        Expr.defer(
            () -> {
              try {
                note("waited").await();
              } finally {
                log.add("finally");
              }
              return Expr.of(nested.run());
            });
    for (Expr<Object> program : List.of(awaited, afterATry)) {
      assertThat(program.catching(IOException.class, Expr::of).run()).isSameAs(failure);
    }
  }

  private record Turn(Jump<Turn> again, int count) {}

  private static Expr<Turn> label() {
    return Control.callCC(again -> Expr.of(new Turn(again, 0)));
  }

  @Test
  void jumpWithinATryRunsOnlyTheCleanupsThatItLeaves() {
    Expr<Void> program =
        Expr.defer(
            () -> {
              try (AutoCloseable outer = resource("outer")) {
                Turn turn = label().await();
                if (turn.count == 0) {
                  turn.again.jump(new Turn(turn.again, 1)).await();
                }
                try (AutoCloseable inner = resource("inner " + turn.count)) {
                  if (turn.count == 1) {
                    turn.again.jump(new Turn(turn.again, 2)).await();
                  }
                }
              }
              return Expr.unit();
            });
    program.run();
    assertThat(log).containsExactly("close inner 1", "close inner 2", "close outer");
  }

  @Test
  void jumpToAnEarlierTurnOfALoopLeavesThisTurnsTry() {
    Expr<Void> program =
        Expr.defer(
            () -> {
              Turn first = null;
              for (int i = 0; i < 2; i++) {
                try {
                  if (i == 0) {
                    first = label().await();
                  } else if (first.count == 0) {
                    first.again.jump(new Turn(first.again, 1)).await();
                  }
                } finally {
                  log.add("finally " + i);
                }
              }
              return Expr.unit();
            });
    program.run();
    assertThat(log).containsExactly("finally 0", "finally 1", "finally 0", "finally 1");
  }
}

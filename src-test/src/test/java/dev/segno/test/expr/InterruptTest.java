package dev.segno.test.expr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.segno.Action;
import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Generator;
import dev.segno.generator.Generator.Cursor;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 1, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class InterruptTest {
  private static final Expr<Void> INTERRUPT = Expr.exec(() -> Thread.currentThread().interrupt());
  private static final Expr<Integer> SPIN = Expr.iterate(0, n -> true, Expr::of);

  private final Events events = new Events();

  private static Throwable assertCancelled(Action code) {
    Throwable thrown = catchThrowable(code::run);
    assertThat(Thread.interrupted()).as("the interrupt flag").isTrue();
    assertThat(thrown).isInstanceOf(CancellationException.class);
    return thrown;
  }

  @Test
  void anInterruptFromAnotherThreadCancelsABusyProgram() {
    Expr<Void> interruptFromOutside =
        Expr.exec(() -> new Thread(Thread.currentThread()::interrupt).start());
    assertCancelled(events.resource("r", events.wind("w", interruptFromOutside.then(SPIN)))::run);
    assertThat(events).hasToString("+r >w <w -r");
  }

  @Test
  void anInterruptedThreadStartsNothing() {
    Thread.currentThread().interrupt();
    assertCancelled(events.log("ran")::run);
    assertThat(events).hasToString("");
  }

  @Test
  void anInterruptedExceptionFromALambdaCancelsAndCannotBeCaught() {
    Expr<Void> blocked = INTERRUPT.then(Expr.exec(() -> Thread.sleep(60_000)));
    assertCancelled(
        blocked.catching(Throwable.class, events::log).ensuring(events.log("cleanup"))::run);
    assertThat(events).hasToString("cleanup");
  }

  @Test
  void aCleanupMayBlockAndRunProgramsAfterAnInterrupt() {
    Expr<Void> cleanup =
        Expr.exec(() -> Thread.sleep(1)).then(Expr.call(events.log("cleanup")::run));
    assertCancelled(INTERRUPT.then(SPIN).ensuring(cleanup)::run);
    assertThat(events).hasToString("cleanup");
  }

  @Test
  void acquiringIsNotCancelledAndWhatItAcquiresIsReleased() {
    Expr<Void> acquire =
        INTERRUPT.then(Expr.range(0, 5000, i -> Expr.unit())).then(events.log("acquired"));
    assertCancelled(Expr.bracket(acquire, held -> SPIN, held -> events.log("released"))::run);
    assertThat(events).hasToString("acquired released");
  }

  @Test
  void aCleanupThatFailsIsSuppressedByTheCancellation() {
    IOException failure = new IOException();
    Throwable cancelled = assertCancelled(INTERRUPT.then(SPIN).ensuring(Expr.raise(failure))::run);
    assertThat(cancelled.getSuppressed()).containsExactly(failure);
  }

  @Test
  void anInterruptInANestedRunCancelsTheOuterProgramToo() {
    Expr<Integer> inner = INTERRUPT.then(SPIN).ensuring(events.log("inner"));
    assertCancelled(
        Expr.call(inner::run)
                .catching(Throwable.class, e -> events.log("caught").thenReturn(0))
                .ensuring(events.log("outer"))
            ::run);
    assertThat(events).hasToString("inner outer");
  }

  @Test
  void anInterruptEndsACursorThatWaits() {
    Cursor<Object> cursor =
        Generator.of(out -> events.resource("r", INTERRUPT.then(Fiber.sleep(Duration.ofHours(1)))))
            .iterator();
    assertCancelled(cursor::hasNext);
    assertThat(cursor.hasNext()).isFalse();
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void anInterruptedThreadCanStillCloseACursor() {
    Cursor<Integer> cursor =
        Generator.<Integer>of(out -> events.resource("r", events.wind("w", out.yield(1))))
            .iterator();
    cursor.next();
    Thread.currentThread().interrupt();
    cursor.close();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(events).hasToString("+r >w <w -r");
  }
}

package dev.segno.test.cancellation;

import dev.segno.ContinuationOverflow;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.core.ThreadContext;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Engine;
import dev.segno.internal.task.Deadline;
import dev.segno.internal.task.Task;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;

/** The ways in which a program is stopped. */
enum Route {
  CANCEL(CancellationException.class) {
    @Override
    void run(Expr<?> program, Ledger ledger, long at) throws Exception {
      inFiber(program, ledger).runChecked();
    }
  },
  TIMEOUT(TimeoutException.class) {
    @Override
    void run(Expr<?> program, Ledger ledger, long at) throws Exception {
      // No clock can be made to strike at a chosen line, so this ends the time from inside.
      Expr<Void> prepare =
          Expr.exec(
              () -> {
                Task task = Task.runningIn(ThreadContext.current().context());
                Deadline deadline = (Deadline) task.machine.segment().delimiter;
                ledger.injectBy(() -> deadline.expire(task));
              });
      Fiber.timeout(Duration.ofHours(1), prepare.then(program)).runChecked();
    }
  },
  INTERRUPT(CancellationException.class) {
    @Override
    void run(Expr<?> program, Ledger ledger, long at) throws Exception {
      ledger.injectBy(Thread.currentThread()::interrupt);
      try {
        program.runChecked();
      } finally {
        if (Thread.interrupted() != at < ledger.points() && at >= 0) {
          ledger.fault("the interrupt flag was lost");
        }
      }
    }
  },
  FUTURE(CancellationException.class) {
    @Override
    void run(Expr<?> program, Ledger ledger, long at) {
      Queue<Runnable> turns = new ArrayDeque<>();
      CompletableFuture<?> future = program.runAsync(turns::add);
      ledger.injectBy(() -> future.cancel(true));
      while (!turns.isEmpty()) {
        turns.remove().run();
      }
      if (!future.isDone()) {
        ledger.fault("the program never ended");
      }
      future.getNow(null);
    }
  },
  /** An engine stops between any two nodes of the machine, also where no Java code runs. */
  BETWEEN_NODES(CancellationException.class) {
    @Override
    void run(Expr<?> program, Ledger ledger, long at) {
      // The first units of fuel start the fiber, which cannot be cancelled before it exists.
      if (Engine.of(inFiber(program, ledger)).run(at + 2) instanceof Engine.Paused<?> paused) {
        ledger.inject();
        paused.rest().run(Long.MAX_VALUE);
      }
    }
  },
  OVERFLOW(ContinuationOverflow.class) {
    @Override
    void run(Expr<?> program, Ledger ledger, long at) throws Exception {
      Control.maxDepth().with(at + 1, program).runChecked();
    }
  };

  final Class<? extends Exception> ending;

  Route(Class<? extends Exception> ending) {
    this.ending = ending;
  }

  /** Runs {@code program}, and stops it at its point, node or depth number {@code at}. */
  abstract void run(Expr<?> program, Ledger ledger, long at) throws Exception;

  boolean injectsInJavaCode() {
    return this != BETWEEN_NODES && this != OVERFLOW;
  }

  private static Expr<?> inFiber(Expr<?> program, Ledger ledger) {
    return Fiber.fork(program)
        .flatMap(
            fiber -> {
              ledger.injectBy(() -> fiber.cancel().runAsync(Runnable::run));
              return fiber.join();
            });
  }
}

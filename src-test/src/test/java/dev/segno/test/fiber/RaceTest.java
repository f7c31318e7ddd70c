package dev.segno.test.fiber;

import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Mutex;
import dev.segno.fiber.Deadlock;
import java.util.List;
import java.util.ArrayList;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import static dev.segno.test.fiber.Steps.attempt;

import org.jetbrains.lincheck.Lincheck;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.jetbrains.lincheck.datastructures.Validate;

/**
 * Races under Lincheck, which explores the interleavings of a few threads. With a direct executor,
 * those threads do all the work. -Dsegno.races=N tries N interleavings of each race.
 */
@EnabledIfSystemProperty(named = "segno.races", matches = ".+")
public class RaceTest {
  private static final int INTERLEAVINGS = Integer.getInteger("segno.races", 100);

  private static <T> CompletableFuture<T> start(Expr<T> program) {
    return program.runAsync(Runnable::run);
  }

  private static void explore(Runnable race) {
    Lincheck.runConcurrentTest(INTERLEAVINGS, race);
  }

  private static void atOnce(Runnable... actors) {
    List<Thread> threads = new ArrayList<>();
    for (Runnable actor : actors) {
      Thread thread = new Thread(actor);
      threads.add(thread);
      thread.start();
    }
    try {
      for (Thread thread : threads) {
        thread.join();
      }
    } catch (InterruptedException interrupted) {
      throw new AssertionError(interrupted);
    }
  }

  /** Lincheck would also explore an assertion library. */
  private static void require(boolean holds, String rule) {
    if (!holds) {
      throw new AssertionError(rule);
    }
  }

  @Test
  void cancelAgainstCompletion() {
    explore(
        () -> {
          CompletableFuture<String> stage = new CompletableFuture<>();
          AtomicInteger cleanups = new AtomicInteger();
          AtomicReference<Fiber<?>> fiber = new AtomicReference<>();
          AtomicReference<CompletableFuture<Integer>> cancel = new AtomicReference<>();
          start(Fiber.current().map(fiber::getAndSet).then(Expr.fromStage(() -> stage)).ensuring(Expr.call(cleanups::incrementAndGet)));
          CompletableFuture<Object> join = start(attempt(fiber.get().join()));
          atOnce(() -> stage.complete("value"), () -> cancel.set(start(fiber.get().cancel().map(done -> cleanups.get()))));
          Object outcome = join.getNow(null);
          require("value".equals(outcome) || outcome instanceof CancellationException, "the joiner is woken");
          require(cancel.get().getNow(0) == 1 && cleanups.get() == 1, "cancel ends after the one cleanup");
        });
  }

  @Test
  void cancelAgainstTheStartOfAWait() {
    explore(
        () -> {
          CompletableFuture<Void> gate = new CompletableFuture<>();
          AtomicInteger events = new AtomicInteger();
          Expr<Integer> event = Expr.call(events::incrementAndGet);
          CompletableFuture<?> program = start(Expr.fromStage(() -> gate).then(Channel.bounded(0).receive()).then(event).ensuring(event));
          atOnce(() -> gate.complete(null), () -> program.cancel(false));
          require(events.get() == 1, "the cleanup runs, and the body does not go on");
        });
  }

  @Test
  void sendAgainstCancelAndClose() {
    explore(
        () -> {
          Channel<Integer> channel = Channel.bounded(0);
          AtomicInteger sent = new AtomicInteger();
          AtomicInteger received = new AtomicInteger();
          AtomicInteger ended = new AtomicInteger();
          Expr<Integer> end = Expr.call(ended::incrementAndGet);
          Expr<Integer> receiver = channel.receive().map(value -> received.addAndGet(value.orElse(0))).ensuring(end);
          CompletableFuture<?> first = start(receiver);
          start(receiver);
          atOnce(
              () -> start(attempt(channel.send(1).map(done -> sent.incrementAndGet())).ensuring(end)),
              () -> first.cancel(false),
              () -> start(channel.close()));
          require(ended.get() == 3, "everybody is woken");
          require(received.get() == sent.get(), "what was sent is received once");
        });
  }

  @Test
  void receiveAgainstACancelledSend() {
    explore(
        () -> {
          Channel<Integer> channel = Channel.bounded(0);
          AtomicInteger balance = new AtomicInteger();
          CompletableFuture<?> sender = start(channel.send(1).map(done -> balance.incrementAndGet()));
          atOnce(() -> sender.cancel(false), () -> start(channel.receive().map(value -> balance.addAndGet(-value.orElse(0)))));
          require(balance.get() == 0, "the sender goes on exactly if its value was taken");
        });
  }

  @Test
  void unlockAgainstCancel() {
    explore(
        () -> {
          Mutex mutex = Mutex.named("m");
          start(mutex.lockFor(null));
          CompletableFuture<?> first = start(mutex.withLock(Expr.unit()));
          CompletableFuture<?> second = start(mutex.withLock(Expr.unit()));
          atOnce(() -> start(mutex.unlock()), () -> first.cancel(false));
          require(second.isDone() && !second.isCompletedExceptionally(), "the next waiter is served");
          require(mutex.state() == Mutex.State.UNLOCKED, "the mutex ends unlocked");
        });
  }

  @Test
  void twoFibersCloseOneCycleAtOnce() {
    explore(
        () -> {
          Mutex left = Mutex.named("left");
          Mutex right = Mutex.named("right");
          CompletableFuture<Void> first = new CompletableFuture<>();
          CompletableFuture<Void> second = new CompletableFuture<>();
          CompletableFuture<Object> one = start(attempt(left.withLock(Expr.fromStage(() -> first).then(right.withLock(Expr.unit())))));
          CompletableFuture<Object> other = start(attempt(right.withLock(Expr.fromStage(() -> second).then(left.withLock(Expr.unit())))));
          atOnce(() -> first.complete(null), () -> second.complete(null));
          require(one.isDone() && other.isDone(), "the cycle is broken");
          require(one.join() instanceof Deadlock != other.join() instanceof Deadlock, "exactly one is told");
        });
  }

  /** The model checker does not control the clock, so this race runs under Lincheck's stress. */
  @Test
  void unlockAgainstTimeout() {
    new StressOptions().iterations(2).threads(3).actorsPerThread(3).actorsBefore(0).actorsAfter(0).invocationsPerIteration(INTERLEAVINGS).check(TimedLocks.class);
  }

  /** Holds a mutex for about as long as others are willing to wait for it. */
  public static class TimedLocks {
    private static final Duration LIMIT = Duration.ofNanos(50_000);

    private final Mutex mutex = Mutex.named("m");
    private final AtomicInteger holders = new AtomicInteger();
    private final Expr<Boolean> hold =
        Expr.bracket(
            Expr.call(holders::incrementAndGet),
            count -> Fiber.uncancellable(Fiber.sleep(LIMIT)).thenReturn(count == 1),
            count -> Expr.call(holders::decrementAndGet));

    @Operation
    public void tryLock() {
      require(mutex.tryLock(LIMIT).flatMap(locked -> locked ? hold.ensuring(mutex.unlock()) : Expr.of(true)).run(), "one holder at a time");
    }

    @Operation
    public void lockWithinATimeout() {
      require(Fiber.timeout(LIMIT, mutex.withLock(hold)).catching(TimeoutException.class, late -> Expr.of(true)).run(), "one holder at a time");
    }

    @Validate
    public void nobodyGotTheMutexUnawares() {
      require(mutex.state() == Mutex.State.UNLOCKED, "the mutex ends unlocked, and not abandoned");
    }
  }
}

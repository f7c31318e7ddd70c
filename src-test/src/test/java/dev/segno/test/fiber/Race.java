package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.attempt;

import dev.segno.Expr;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Deadlock;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jetbrains.lincheck.datastructures.Validate;

/**
 * The constructor sets a race up, {@link #first}, {@link #second} and {@link #third} run at once,
 * and {@link #check} judges it. With a direct executor, those three threads do all the work.
 */
public abstract class Race {
  public abstract void first();

  public abstract void second();

  public void third() {}

  public abstract void check();

  /** Lincheck finds its check by this annotation, and ignores one that a scenario names. */
  @Validate
  public final void validate() {
    check();
  }

  static <T> CompletableFuture<T> start(Expr<T> program) {
    return program.runAsync(Runnable::run);
  }

  /** Lincheck would also explore an assertion library. */
  static void require(boolean holds, String rule) {
    if (!holds) {
      throw new AssertionError(rule);
    }
  }

  public static class CancelAgainstCompletion extends Race {
    private final CompletableFuture<String> stage = new CompletableFuture<>();
    private final AtomicInteger cleanups = new AtomicInteger();
    private final CompletableFuture<Object> join;
    private Fiber<?> fiber;
    private CompletableFuture<Integer> cancel;

    public CancelAgainstCompletion() {
      start(
          Fiber.current()
              .map(self -> fiber = self)
              .then(Expr.fromStage(() -> stage))
              .ensuring(Expr.call(cleanups::incrementAndGet)));
      join = start(attempt(fiber.join()));
    }

    @Override
    public void first() {
      stage.complete("value");
    }

    @Override
    public void second() {
      cancel = start(fiber.cancel().map(done -> cleanups.get()));
    }

    @Override
    public void check() {
      Object outcome = join.getNow(null);
      require(
          "value".equals(outcome) || outcome instanceof CancellationException,
          "the joiner is woken");
      require(cancel.getNow(0) == 1 && cleanups.get() == 1, "cancel ends after the one cleanup");
    }
  }

  public static class CancelAgainstTheStartOfAWait extends Race {
    private final CompletableFuture<Void> gate = new CompletableFuture<>();
    private final AtomicInteger events = new AtomicInteger();
    private final Expr<Integer> event = Expr.call(events::incrementAndGet);
    private final CompletableFuture<?> program =
        start(
            Expr.fromStage(() -> gate)
                .then(Channel.bounded(0).receive())
                .then(event)
                .ensuring(event));

    @Override
    public void first() {
      gate.complete(null);
    }

    @Override
    public void second() {
      program.cancel(false);
    }

    @Override
    public void check() {
      require(events.get() == 1, "the cleanup runs, and the body does not go on");
    }
  }

  public static class SendAgainstCancelAndClose extends Race {
    private final Channel<Integer> channel = Channel.bounded(0);
    private final AtomicInteger balance = new AtomicInteger();
    private final AtomicInteger ended = new AtomicInteger();
    private final Expr<Integer> end = Expr.call(ended::incrementAndGet);
    private final Expr<Integer> receiver =
        channel.receive().map(value -> balance.addAndGet(-value.orElse(0))).ensuring(end);
    private final CompletableFuture<?> cancelled = start(receiver);

    public SendAgainstCancelAndClose() {
      start(receiver);
    }

    @Override
    public void first() {
      start(attempt(channel.send(1).map(sent -> balance.incrementAndGet())).ensuring(end));
    }

    @Override
    public void second() {
      cancelled.cancel(false);
    }

    @Override
    public void third() {
      start(channel.close());
    }

    @Override
    public void check() {
      require(ended.get() == 3, "everybody is woken");
      require(balance.get() == 0, "what was sent is received once");
    }
  }

  public static class ReceiveAgainstACancelledSend extends Race {
    private final Channel<Integer> channel = Channel.bounded(0);
    private final AtomicInteger balance = new AtomicInteger();
    private final CompletableFuture<?> sender =
        start(channel.send(1).map(sent -> balance.incrementAndGet()));

    @Override
    public void first() {
      sender.cancel(false);
    }

    @Override
    public void second() {
      start(channel.receive().map(value -> balance.addAndGet(-value.orElse(0))));
    }

    @Override
    public void check() {
      require(balance.get() == 0, "the sender goes on exactly if its value was taken");
    }
  }

  public static class UnlockAgainstCancel extends Race {
    private final Mutex mutex = Mutex.named("m");
    private final CompletableFuture<?> cancelled;
    private final CompletableFuture<?> next;

    public UnlockAgainstCancel() {
      start(mutex.lockFor(null));
      cancelled = start(mutex.withLock(Expr.unit()));
      next = start(mutex.withLock(Expr.unit()));
    }

    @Override
    public void first() {
      start(mutex.unlock());
    }

    @Override
    public void second() {
      cancelled.cancel(false);
    }

    @Override
    public void check() {
      require(next.isDone() && !next.isCompletedExceptionally(), "the next waiter is served");
      require(mutex.state() == Mutex.State.UNLOCKED, "the mutex ends unlocked");
    }
  }

  public static class TwoFibersCloseOneCycle extends Race {
    private final Mutex left = Mutex.named("left");
    private final Mutex right = Mutex.named("right");
    private final CompletableFuture<Void> leftGate = new CompletableFuture<>();
    private final CompletableFuture<Void> rightGate = new CompletableFuture<>();
    private final CompletableFuture<Object> one = cross(left, leftGate, right);
    private final CompletableFuture<Object> other = cross(right, rightGate, left);

    private static CompletableFuture<Object> cross(
        Mutex held, CompletableFuture<Void> gate, Mutex wanted) {
      return start(
          attempt(held.withLock(Expr.fromStage(() -> gate).then(wanted.withLock(Expr.unit())))));
    }

    @Override
    public void first() {
      leftGate.complete(null);
    }

    @Override
    public void second() {
      rightGate.complete(null);
    }

    @Override
    public void check() {
      require(one.isDone() && other.isDone(), "the cycle is broken");
      require(
          one.join() instanceof Deadlock != other.join() instanceof Deadlock,
          "exactly one is told");
    }
  }

  /** Holds a mutex for about as long as the others are willing to wait for it. */
  public static class UnlockAgainstTimeout extends Race {
    private static final Duration LIMIT = Duration.ofNanos(50_000);

    private final Mutex mutex = Mutex.named("m");
    private final AtomicInteger holders = new AtomicInteger();
    private final AtomicInteger most = new AtomicInteger();
    private final AtomicInteger ended = new AtomicInteger();
    private final Expr<Void> hold =
        Expr.bracket(
            Expr.call(() -> most.accumulateAndGet(holders.incrementAndGet(), Math::max)),
            count -> Fiber.sleep(LIMIT),
            count -> Expr.call(holders::decrementAndGet));

    private void repeat(Expr<?> section) {
      Expr.range(0, 3, i -> section).run();
      ended.incrementAndGet();
    }

    @Override
    public void first() {
      repeat(mutex.withLock(hold));
    }

    @Override
    public void second() {
      repeat(
          mutex
              .tryLock(LIMIT)
              .flatMap(locked -> locked ? hold.ensuring(mutex.unlock()) : Expr.unit()));
    }

    @Override
    public void third() {
      repeat(
          Fiber.timeout(LIMIT, mutex.withLock(hold))
              .catching(TimeoutException.class, late -> Expr.unit()));
    }

    @Override
    public void check() {
      require(ended.get() == 3 && most.get() == 1, "one holder at a time, and none fails");
      require(mutex.state() == Mutex.State.UNLOCKED, "nobody got the mutex unawares");
    }
  }
}

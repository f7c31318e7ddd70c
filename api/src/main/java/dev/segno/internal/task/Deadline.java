package dev.segno.internal.task;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.expr.EnterExpr;
import dev.segno.internal.support.Clock;
import dev.segno.internal.support.Text;
import dev.segno.internal.support.Timers;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Lies around the body of a timeout. The time keeps running while the body is suspended. */
public final class Deadline extends CancelScope {
  private final Duration limit;
  private final Clock clock;
  private final long startNanos;
  private final Object identity;

  /** In a captured continuation: the running deadline that this one stands for. */
  private final @Nullable Deadline original;

  private volatile boolean passed;
  private Clock.@Nullable Timer timer;

  private Deadline(
      Duration limit, Clock clock, long startNanos, Object identity, @Nullable Deadline original) {
    super(0);
    this.limit = limit;
    this.clock = clock;
    this.startNanos = startNanos;
    this.identity = identity;
    this.original = original;
  }

  public static <T extends @Nullable Object> Expr<T> around(Duration limit, Expr<?> body) {
    Objects.requireNonNull(limit, "limit");
    return new EnterExpr<>(
        body,
        machine -> {
          Clock clock = Task.of(machine).clock();
          return new Deadline(limit, clock, clock.nanoTime(), new Object(), null)
              .reinstated(machine);
        });
  }

  @Override
  protected boolean isCancelled() {
    return passed;
  }

  @Override
  protected TimeoutException exception(Task receiver) {
    return new TimeoutException("Timed out after " + Text.duration(limit));
  }

  @Override
  public Object identity() {
    return identity;
  }

  @Override
  public Delimiter captured() {
    return original != null ? this : new Deadline(limit, clock, startNanos, identity, this);
  }

  @Override
  public void suspended() {
    if (original != null) {
      original.stopTimer();
    }
  }

  @Override
  public Delimiter reinstated(Machine machine) {
    Deadline running =
        original == null ? this : new Deadline(limit, clock, startNanos, identity, null);
    running.startTimer(Task.of(machine));
    return running;
  }

  /** Ends the time of the body, which {@code task} runs. */
  public void expire(Task task) {
    stopTimer();
    passed = true;
    Cancellations.signal(task);
  }

  private synchronized void startTimer(Task task) {
    task.requireStackRoom();
    stopTimer();
    Runnable expire = () -> expire(task);
    long left = Timers.nanos(limit) - (clock.nanoTime() - startNanos);
    if (left <= 0) {
      expire.run();
    } else {
      timer = clock.after(left, expire);
    }
  }

  private synchronized void stopTimer() {
    if (timer != null) {
      timer.cancel();
      timer = null;
    }
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) {
    stopTimer();
    return Node.result(value);
  }

  @Override
  public @Nullable Node onExit(Exit exit) {
    stopTimer();
    return null;
  }
}

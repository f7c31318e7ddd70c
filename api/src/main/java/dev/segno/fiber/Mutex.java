package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.internal.expr.ReducibleExpr;
import dev.segno.internal.sync.CriticalSection;
import dev.segno.internal.sync.LockExpr;
import dev.segno.internal.sync.MutexState;
import dev.segno.internal.task.Task;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A lock that fibers wait for without blocking a thread, also those of different runs. They get it
 * in the order in which they asked. It is not reentrant: locking it twice raises {@link Deadlock}.
 *
 * <p>If its owner ends without unlocking it, it is abandoned. The next fiber to lock it does get
 * it, but is told by {@link AbandonedMutex}.
 */
public final class Mutex {
  /** The four states of a mutex. */
  public enum State {
    /** Unlocked. */
    UNLOCKED,
    /** Unlocked because its owner ended. */
    ABANDONED,
    /** Locked, and only its owner may unlock it. */
    OWNED,
    /** Locked, and any fiber may unlock it. */
    UNOWNED
  }

  final MutexState lock;

  private Mutex(String name) {
    lock = new MutexState(name);
  }

  /** A new, unlocked mutex. The name is for messages. */
  public static Mutex named(String name) {
    return new Mutex(name);
  }

  /**
   * Runs {@code body} with the mutex locked, and unlocks it on every way out, as {@link Expr#using}
   * would. The wait can be cancelled. A continuation that is suspended inside keeps the mutex until
   * it is resumed, in any fiber, or discarded. If the mutex was abandoned, it is unlocked and
   * {@link AbandonedMutex} is raised in place of {@code body}.
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> withLock(Expr<? extends T> body) {
    return new CriticalSection<>(lock, Objects.requireNonNull(body, "body"));
  }

  /** Waits for the mutex, and makes the current fiber its owner. */
  @CheckReturnValue
  public Expr<@Nullable Void> lock() {
    return new LockExpr<>(lock, caller -> caller, null);
  }

  /** As {@link #lock}, but gives false if the mutex has not come free within {@code limit}. */
  @CheckReturnValue
  public Expr<Boolean> tryLock(Duration limit) {
    return new LockExpr<>(lock, caller -> caller, Objects.requireNonNull(limit, "limit"));
  }

  /**
   * As {@link #lock}, but on behalf of {@code owner}. With null the mutex has no owner, and serves
   * as a binary semaphore. With a fiber that has ended, it is abandoned at once.
   */
  @CheckReturnValue
  public Expr<@Nullable Void> lockFor(@Nullable Fiber<?> owner) {
    return new LockExpr<>(lock, caller -> owner == null ? null : owner.task, null);
  }

  /**
   * Unlocks the mutex. Raises {@link ControlException} if it is not locked, or if another fiber
   * owns it.
   */
  @CheckReturnValue
  public Expr<@Nullable Void> unlock() {
    return ReducibleExpr.of(
        machine -> {
          lock.unlock(Task.of(machine));
          return null;
        });
  }

  /** Its state at this moment, from any thread. */
  public State state() {
    return State.valueOf(lock.state().name());
  }

  /** Its owner at this moment, from any thread. */
  public Optional<Fiber<?>> owner() {
    return Optional.ofNullable(lock.owner()).map(Fiber::new);
  }

  @Override
  public String toString() {
    return lock.toString();
  }
}

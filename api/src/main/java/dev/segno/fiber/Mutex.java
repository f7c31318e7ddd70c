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
 * A lock that fibers wait for without holding a thread.
 *
 * <pre>{@code
 * Mutex mutex = Mutex.named("counter");
 * int[] count = {0};
 * Expr<Integer> next = mutex.withLock(Expr.call(() -> ++count[0]));
 * Fiber.all(List.of(next, next, next)).run(); // => [1, 2, 3]
 * }</pre>
 *
 * <p>Fibers get the mutex in the order in which they asked, and fibers of different programs may
 * share it. A mutex is not reentrant: locking it twice raises {@link Deadlock}.
 *
 * <p>If its owner ends without unlocking it, the mutex is abandoned. The next fiber to lock it does
 * get it, but is told by {@link AbandonedMutex}. {@link #withLock} never abandons a mutex.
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

  /**
   * Makes an unlocked mutex.
   *
   * @param name the name that messages show
   * @return the new mutex
   */
  public static Mutex named(String name) {
    return new Mutex(name);
  }

  /**
   * Waits for the mutex, runs {@code body}, and unlocks the mutex on every way out. The wait can be
   * cancelled. If {@code body} is suspended, as by a yield, it keeps the mutex until it is resumed
   * and ends, in any fiber, or is discarded.
   *
   * @param <T> the type of the value of {@code body}
   * @param body the program that needs the mutex
   * @return a program that gives the value of {@code body}, or raises its failure; in place of
   *     running {@code body} it raises {@link Deadlock} if the wait could never end, and {@link
   *     AbandonedMutex} if the last owner ended without unlocking the mutex
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> withLock(Expr<? extends T> body) {
    return new CriticalSection<>(lock, Objects.requireNonNull(body, "body"));
  }

  /**
   * Waits for the mutex, and makes the current fiber its owner until it calls {@link #unlock}.
   *
   * @return a program that locks the mutex; it raises {@link AbandonedMutex}, with the mutex
   *     locked, if the last owner ended without unlocking it, and {@link Deadlock} if the wait
   *     could never end
   */
  @CheckReturnValue
  public Expr<@Nullable Void> lock() {
    return new LockExpr<>(lock, caller -> caller, null);
  }

  /**
   * Waits for the mutex for a limited time, and if it comes free, makes the current fiber its
   * owner.
   *
   * @param limit how long to wait; with zero the program does not wait
   * @return a program that gives whether it has locked the mutex; it raises {@link AbandonedMutex},
   *     with the mutex locked, if the last owner ended without unlocking it
   */
  @CheckReturnValue
  public Expr<Boolean> tryLock(Duration limit) {
    return new LockExpr<>(lock, caller -> caller, Objects.requireNonNull(limit, "limit"));
  }

  /**
   * Waits for the mutex, and makes the given fiber its owner. If that fiber has ended, the mutex is
   * abandoned at once.
   *
   * @param owner the fiber that may unlock the mutex, or null to let any fiber unlock it
   * @return a program that locks the mutex; it raises {@link AbandonedMutex}, with the mutex
   *     locked, if the last owner ended without unlocking it, and {@link Deadlock} if the wait
   *     could never end
   */
  @CheckReturnValue
  public Expr<@Nullable Void> lockFor(@Nullable Fiber<?> owner) {
    return new LockExpr<>(lock, caller -> owner == null ? null : owner.task, null);
  }

  /**
   * Unlocks the mutex, and hands it to the fiber that has waited longest.
   *
   * @return a program that unlocks the mutex, or raises {@link ControlException} if the mutex is
   *     not locked or another fiber owns it
   */
  @CheckReturnValue
  public Expr<@Nullable Void> unlock() {
    return ReducibleExpr.of(
        machine -> {
          lock.unlock(Task.of(machine));
          return null;
        });
  }

  /**
   * Tells the state of the mutex. Any thread may call this method.
   *
   * @return the state at this moment
   */
  public State state() {
    return State.valueOf(lock.state().name());
  }

  /**
   * Tells which fiber owns the mutex. Any thread may call this method.
   *
   * @return the owner at this moment, or nothing if there is none
   */
  public Optional<Fiber<?>> owner() {
    return Optional.ofNullable(lock.owner()).map(Fiber::new);
  }

  @Override
  public String toString() {
    return lock.toString();
  }
}

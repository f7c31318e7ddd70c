package dev.segno.internal.sync;

import dev.segno.core.Thrown;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Takes a mutex, and leaves it to the program to unlock it. */
public final class LockExpr<T extends @Nullable Object> extends WaitExpr<T>
    implements MutexState.Request {
  private final MutexState lock;
  private final UnaryOperator<@Nullable Task> ownerFor;
  private final @Nullable Duration limit;

  /** {@code ownerFor} chooses the new owner, given the task that asks. */
  public LockExpr(
      MutexState lock, UnaryOperator<@Nullable Task> ownerFor, @Nullable Duration limit) {
    this.lock = lock;
    this.ownerFor = ownerFor;
    this.limit = limit;
  }

  @Override
  protected @Nullable Object begin(Task task) {
    return lock.acquire(task, ownerFor.apply(task), limit, this);
  }

  @Override
  public @Nullable Object granted(boolean wasAbandoned) {
    if (wasAbandoned) {
      return new Thrown(lock.abandonment());
    }
    return limit == null ? null : Boolean.TRUE;
  }
}

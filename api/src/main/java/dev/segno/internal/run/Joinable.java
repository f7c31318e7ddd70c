package dev.segno.internal.run;

import dev.segno.core.Machine;
import dev.segno.core.Segment;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The end of a {@link Task} as others see it: its outcome, its joiners and the locks it frees. */
public abstract class Joinable extends Machine {
  private @Nullable Object value;
  private @Nullable Throwable failure;
  private volatile boolean done;

  // Guarded by this object.
  private @Nullable WaitQueue<Waiter> joiners;
  private @Nullable Set<Lock> owned;

  Joinable(Segment start, @Nullable Object control) {
    super(start, control);
  }

  /** Whether another task can be waiting for this one. If not, it is in no cycle of waits. */
  synchronized boolean isAwaited() {
    return (joiners != null && !joiners.isEmpty()) || (owned != null && !owned.isEmpty());
  }

  final void setOutcome(@Nullable Object result, @Nullable Throwable ending) {
    value = result;
    failure = ending;
    if (owned != null) {
      abandonLocks(); // Now, so that whoever sees it done finds them free.
    }
  }

  /** Publishes the outcome. The scheduler calls it once the machine has left the thread. */
  void complete() {
    WaitQueue<Waiter> waiting;
    synchronized (this) {
      done = true;
      waiting = joiners;
      joiners = null;
    }
    if (owned != null) {
      abandonLocks(); // Any that it has been given since it finished.
    }
    while (waiting != null && !waiting.isEmpty()) {
      waiting.poll().wake(null);
    }
  }

  /** Records that it holds {@code lock}; false if it has ended. */
  final synchronized boolean own(Lock lock) {
    if (owned == null) {
      owned = new LinkedHashSet<>(2);
    }
    return !done && owned.add(lock);
  }

  final synchronized void disown(Lock lock) {
    owned.remove(lock);
  }

  private void abandonLocks() {
    List<Lock> held;
    synchronized (this) {
      held = List.copyOf(owned);
    }
    held.forEach(lock -> lock.abandon(this));
  }

  public final boolean isDone() {
    return done;
  }

  /** Has {@code joiner} woken when this task is done; false if it already is. */
  final synchronized boolean addJoiner(Waiter joiner) {
    if (done) {
      return false;
    }
    if (joiners == null) {
      joiners = new WaitQueue<>();
    }
    joiners.add(joiner);
    return true;
  }

  final synchronized void removeJoiner(Waiter joiner) {
    if (joiners != null) {
      joiners.remove(joiner);
    }
  }

  public final @Nullable Object value() {
    return value;
  }

  public final @Nullable Throwable failure() {
    return failure;
  }
}

package dev.segno.internal.sync;

import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import dev.segno.internal.task.WaitQueue;
import dev.segno.internal.task.Waiter;
import org.jspecify.annotations.Nullable;

/**
 * The state of a semaphore. A released permit goes straight to the first waiter, if there is one.
 */
public final class SemaphoreState {
  private final int permits;
  private final WaitQueue<Acquirer> acquirers = new WaitQueue<>();
  private int free;

  public SemaphoreState(int permits) {
    this.permits = permits;
    this.free = permits;
  }

  /** The program that takes a permit, or waits for one. */
  public WaitExpr<@Nullable Void> acquisition() {
    return new WaitExpr<>() {
      @Override
      protected @Nullable Object begin(Task task) {
        return acquire(task);
      }
    };
  }

  private synchronized @Nullable Object acquire(Task task) {
    if (free > 0) {
      free--;
      return null;
    }
    Acquirer acquirer = new Acquirer(task);
    acquirers.add(acquirer);
    return task.await(acquirer);
  }

  public void release() {
    Acquirer next;
    synchronized (this) {
      next = acquirers.claimFirst(null);
      if (next == null) {
        free++;
        return;
      }
    }
    next.dispatch();
  }

  @Override
  public synchronized String toString() {
    return "semaphore with " + free + " of " + permits + " permits free";
  }

  private final class Acquirer extends Waiter {
    Acquirer(Task task) {
      super(task);
    }

    @Override
    public String describe() {
      return "a permit of a semaphore";
    }

    @Override
    protected void withdraw() {
      synchronized (SemaphoreState.this) {
        acquirers.remove(this);
      }
    }
  }
}

package dev.segno.internal.task;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Whatever depends on the end of one task: those who wait for it, and the mutexes that it holds.
 */
public final class Joiners {
  /** Something that a task must not take with it when it ends. */
  public interface Held {
    void abandon(Task ended);

    /** Adds the tasks that wait for this to {@code tasks}, until that has {@code limit}. */
    void listWaiting(List<Task> tasks, long limit);
  }

  private final Task task;
  private final WaitQueue<Waiter> waiting = new WaitQueue<>();
  private @Nullable Set<Held> held;

  Joiners(Task task) {
    this.task = task;
  }

  synchronized boolean canExist() {
    return !waiting.isEmpty() || (held != null && !held.isEmpty());
  }

  /** Adds those who wait for the task or for what it holds; false if they reach {@code limit}. */
  boolean listWaiting(List<Task> tasks, long limit) {
    List<Held> mutexes;
    synchronized (this) {
      waiting.listTasks(tasks, limit);
      if (held != null && held.size() > limit) {
        return false;
      }
      mutexes = held == null ? List.of() : List.copyOf(held);
    }
    mutexes.forEach(mutex -> mutex.listWaiting(tasks, limit));
    return tasks.size() < limit;
  }

  /** Has {@code joiner} woken when the task is done; false if it already is. */
  synchronized boolean add(Waiter joiner) {
    if (task.isDone()) {
      return false;
    }
    waiting.add(joiner);
    return true;
  }

  synchronized void remove(Waiter joiner) {
    waiting.remove(joiner);
  }

  /** Records that the task holds {@code mutex}; false if the task has ended. */
  public synchronized boolean hold(Held mutex) {
    if (held == null) {
      held = new LinkedHashSet<>(2);
    }
    return !task.isDone() && held.add(mutex);
  }

  public synchronized void letGo(Held mutex) {
    held.remove(mutex);
  }

  void abandonHeld() {
    List<Held> left;
    synchronized (this) {
      left = held == null ? List.of() : List.copyOf(held);
    }
    left.forEach(mutex -> mutex.abandon(task));
  }

  void wakeAll() {
    abandonHeld(); // The task may have been given a mutex since it finished.
    List<Waiter> all;
    synchronized (this) {
      all = waiting.drain();
    }
    all.forEach(joiner -> joiner.wake(null));
  }
}

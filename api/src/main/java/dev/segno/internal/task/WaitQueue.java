package dev.segno.internal.task;

import dev.segno.internal.expr.Casts;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Waiters in order of arrival, any of which can leave in constant time. Its owner locks it. */
public final class WaitQueue<W extends Waiter> {
  private @Nullable Waiter first;
  private @Nullable Waiter last;

  public boolean isEmpty() {
    return first == null;
  }

  public void add(W waiter) {
    waiter.ahead = last;
    if (last == null) {
      first = waiter;
    } else {
      last.behind = waiter;
    }
    last = waiter;
  }

  public @Nullable W poll() {
    Waiter head = first;
    if (head != null) {
      remove(head);
    }
    return Casts.typed(head);
  }

  /** Adds the waiters' tasks to {@code tasks}, until that has {@code limit}. */
  public void listTasks(List<Task> tasks, long limit) {
    for (Waiter waiter = first; waiter != null && tasks.size() < limit; waiter = waiter.behind) {
      tasks.add(waiter.task);
    }
  }

  /** Removes all the waiters, and gives them in order. */
  public List<W> drain() {
    List<W> all = new ArrayList<>(1);
    while (!isEmpty()) {
      all.add(poll());
    }
    return all;
  }

  /** Removes waiters until one can be claimed with {@code outcome}, and gives that one. */
  public @Nullable W claimFirst(@Nullable Object outcome) {
    W waiter = poll();
    while (waiter != null && !waiter.claim(outcome)) {
      waiter = poll();
    }
    return waiter;
  }

  public boolean anyMatch(Predicate<Waiter> test) {
    Waiter waiter = first;
    while (waiter != null && !test.test(waiter)) {
      waiter = waiter.behind;
    }
    return waiter != null;
  }

  /** Removes {@code waiter}, if it is still here. */
  public void remove(Waiter waiter) {
    if (waiter.ahead != null) {
      waiter.ahead.behind = waiter.behind;
    } else if (first == waiter) {
      first = waiter.behind;
    } else {
      return;
    }
    if (waiter.behind != null) {
      waiter.behind.ahead = waiter.ahead;
    } else {
      last = waiter.ahead;
    }
    waiter.ahead = null;
    waiter.behind = null;
  }
}

package dev.segno.internal.task;

import dev.segno.core.Thrown;
import dev.segno.fiber.Deadlock;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One search for a cycle of waits. A task is stuck if it waits, with no time limit, only for tasks
 * that are stuck. Each task shows its wait before it searches, so the last one in a cycle sees all.
 *
 * <p>The search takes no lock, and may see waits that never held at once. But a waiter is woken
 * only once, so if none has been by the end, they were all waiting while they were checked again.
 */
public final class Deadlocks {
  private static final int MAX_SHOWN = 10;

  /** What a wait is for. A cycle is broken at a wait of the first kind that it has. */
  public enum Kind {
    ORDINARY,
    CANCELLATION,
    END_OF_PROGRAM,
    CHILDREN
  }

  /** A waiter that only other tasks can wake. */
  public interface Dependency {
    /** The tasks, any of which could end the wait; none if something else could. */
    Iterator<Task> blockers();

    Kind kind();
  }

  /** A stuck task, and one that it waits for. Without a waiter, that one is its nested run. */
  private record Link(Task task, @Nullable Waiter waiter, Task next) {
    Kind kind() {
      return waiter instanceof Dependency dependency ? dependency.kind() : Kind.CHILDREN;
    }

    @Override
    public String toString() {
      return task + " waits for " + (waiter == null ? "a nested run" : waiter.describe());
    }
  }

  private final Map<Task, Link> stuck = new HashMap<>();

  /** The nested run that each task lower on this thread's stack is blocked in. */
  private final Map<Task, Task> guests = new HashMap<>();

  private Deadlocks() {}

  /**
   * Searches only if {@code task}, which has begun to wait for {@code other}, can be in a cycle.
   */
  public static void afterWaitingFor(Task task, @Nullable Task other) {
    if (other != null
        && (other.waiter() instanceof Dependency || task.nesting > 0)
        && task.isAwaited()) {
      search(task);
    }
  }

  public static void search(Task start) {
    Deadlocks search = new Deadlocks();
    search.findGuests(start);
    if (!search.allAreStuck(start)) {
      return;
    }
    List<Link> cycle = search.cycleFrom(start);
    Link victim = Collections.min(cycle, Comparator.comparing(Link::kind));
    Collections.rotate(cycle, -cycle.indexOf(victim));
    Thrown report = new Thrown(report(cycle));
    boolean claimed;
    synchronized (Deadlocks.class) { // Two tasks may close one cycle at once.
      claimed = search.stillHolds() && victim.waiter.claim(report);
    }
    if (claimed) {
      victim.waiter.dispatch();
    }
  }

  private void findGuests(Task start) {
    Task main = start.scheduler.main;
    // An engine comes back to its host when its fuel is gone.
    while (main.runsInCaller() && !main.isMetered()) {
      Task host = main.enclosing();
      if (host == null) {
        return;
      }
      guests.put(host, main);
      Scheduler around = host.scheduler;
      main = around == null ? host : around.main;
    }
  }

  private boolean allAreStuck(Task start) {
    Deque<Iterator<Task>> unvisited = new ArrayDeque<>();
    for (Task task = start; task != null; task = nextOf(unvisited)) {
      if (!stuck.containsKey(task)) {
        Waiter waiter = task.waiter();
        Iterator<Task> blockers = blockers(task, waiter);
        if (!blockers.hasNext()) {
          return false;
        }
        Task first = blockers.next();
        stuck.put(task, new Link(task, waiter, first));
        unvisited.push(blockers);
        unvisited.push(List.of(first).iterator());
      }
    }
    return true;
  }

  private static @Nullable Task nextOf(Deque<Iterator<Task>> unvisited) {
    while (!unvisited.isEmpty() && !unvisited.peek().hasNext()) {
      unvisited.pop();
    }
    return unvisited.isEmpty() ? null : unvisited.peek().next();
  }

  private Iterator<Task> blockers(Task task, @Nullable Waiter waiter) {
    if (waiter instanceof Dependency dependency
        && !waiter.isWoken()
        && !Cancellations.mayBeCancelled(task, waiter.segment)) {
      return dependency.blockers();
    }
    Task guest = waiter == null ? guests.get(task) : null;
    return guest == null || Cancellations.mayBeCancelled(task, task.machine.segment())
        ? Collections.emptyIterator()
        : List.of(guest).iterator();
  }

  private boolean stillHolds() {
    for (Link link : stuck.values()) {
      Iterator<Task> blockers = blockers(link.task, link.waiter);
      if (!blockers.hasNext()) {
        return false;
      }
      while (blockers.hasNext()) {
        if (!stuck.containsKey(blockers.next())) {
          return false;
        }
      }
    }
    return stuck.values().stream().noneMatch(link -> link.waiter != null && link.waiter.isWoken());
  }

  private List<Link> cycleFrom(Task start) {
    Set<Task> passed = new HashSet<>();
    Task first = start;
    while (passed.add(first)) {
      first = stuck.get(first).next;
    }
    List<Link> cycle = new ArrayList<>();
    for (Task task = first; cycle.isEmpty() || task != first; task = stuck.get(task).next) {
      cycle.add(stuck.get(task));
    }
    return cycle;
  }

  private static Deadlock report(List<Link> cycle) {
    return new Deadlock(
        cycle.stream().limit(MAX_SHOWN).map(Link::toString).collect(Collectors.joining("; "))
            + (cycle.size() > MAX_SHOWN ? "; and " + (cycle.size() - MAX_SHOWN) + " more" : "")
            + ". That is a cycle. Lock each mutex once and in one order, unlock it before waiting"
            + " for a fiber that needs it, or give one of the waits a time limit.");
  }
}

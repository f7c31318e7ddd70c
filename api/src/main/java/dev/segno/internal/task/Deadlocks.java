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
 *
 * <p>A new cycle passes through the task that has begun to wait. So the search ends as soon as it
 * has seen either all that the task waits for, or all that waits for the task. It looks both ways
 * in turn, each time further, and so costs no more than the shorter side of a long chain.
 */
public final class Deadlocks {
  private static final int MAX_SHOWN = 10;
  private static final int FIRST_REACH = 8;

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
        && (task.isAwaited() || (task instanceof FiberTask && !task.isForked()))) {
      search(task);
    }
  }

  public static void search(Task start) {
    for (long reach = FIRST_REACH; ; reach *= 2) {
      Deadlocks search = new Deadlocks();
      search.findGuests(start);
      if (search.allAreStuck(start, reach)) {
        search.breakCycle(start);
        return;
      }
      if (search.stuck.size() < reach || !mayWaitForItself(start, reach)) {
        return;
      }
    }
  }

  /** False if those who wait for {@code start} are within {@code reach} and do not include it. */
  private static boolean mayWaitForItself(Task start, long reach) {
    Set<Task> seen = new HashSet<>();
    List<Task> found = new ArrayList<>(List.of(start));
    for (int i = 0; i < found.size(); i++) {
      Task task = found.get(i);
      if (i > 0 && task == start) {
        return true;
      }
      if (seen.add(task)) {
        Task around = task.isForked() ? null : task.enclosing();
        if (around != null) {
          found.add(around);
        }
        if (!task.joiners().listWaiting(found, reach)) {
          return true;
        }
      }
    }
    return false;
  }

  private void breakCycle(Task start) {
    List<Link> cycle = cycleFrom(start);
    Link victim = Collections.min(cycle, Comparator.comparing(Link::kind));
    Collections.rotate(cycle, -cycle.indexOf(victim));
    Thrown report = new Thrown(report(cycle));
    boolean claimed;
    synchronized (Deadlocks.class) { // Two tasks may close one cycle at once.
      claimed = stillHolds() && victim.waiter.claim(report);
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

  /** False also if it has found {@code reach} tasks stuck, and there are more to look at. */
  private boolean allAreStuck(Task start, long reach) {
    Deque<Iterator<Task>> unvisited = new ArrayDeque<>();
    for (Task task = start; task != null; task = nextOf(unvisited)) {
      if (!stuck.containsKey(task)) {
        if (stuck.size() >= reach) {
          return false;
        }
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

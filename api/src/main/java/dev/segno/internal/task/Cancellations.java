package dev.segno.internal.task;

import dev.segno.core.Machine;
import dev.segno.core.Segment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Asks for cancellations, and finds out which one is due. Where it then lands is up to the machine.
 *
 * <p>A task is <em>pending</em> cancellation if it has been asked to end, or if one of its
 * deadlines has passed. That is <em>due</em> unless a shield lies between the running code and the
 * target:
 *
 * <pre>
 * frames -&gt; [deadline, passed] -&gt; [shield] -&gt; [deadline, passed] -&gt; [root, asked to end]
 *            due                                 pending               pending
 * </pre>
 */
public final class Cancellations {
  private Cancellations() {}

  /** Asks {@code task} to end, from any thread. */
  public static void request(Task task) {
    task.cancelRequested = true;
    signal(task);
  }

  /**
   * Tells {@code first}, from any thread, that a cancellation may be due. If that ends its wait for
   * a group, or the body of a scope, their fibers are told at once, so that none starts a step
   * before the parent runs.
   */
  static void signal(Task first) {
    Queue<Task> children = null;
    for (Task task = first; task != null; task = children == null ? null : children.poll()) {
      for (Task running = task; running != null; running = running.nested) {
        running.machine.alert();
      }
      Waiter waiter = task.waiter();
      // Another thread may catch a running machine just past its root, as it ends.
      Segment innermost = waiter == null ? task.machine.segment() : waiter.segment;
      Segment target = innermost == null ? null : target(task, innermost);
      if (target == null) {
        continue;
      }
      boolean endsWait = waiter != null && waiter.interrupt();
      List<Task> ending = childrenOfScopes(innermost, target);
      if (endsWait) {
        ending.addAll(waiter.children());
      }
      for (Task child : ending) {
        child.cancelRequested = true;
        child.machine.alert();
        children = children == null ? new ArrayDeque<>() : children;
        children.add(child);
      }
      if (endsWait) {
        waiter.dispatch();
      }
    }
  }

  /** The fibers of the scopes from {@code innermost} out to {@code target}, itself included. */
  static List<Task> childrenOfScopes(Segment innermost, Segment target) {
    List<Task> children = new ArrayList<>(0);
    for (Segment next = innermost.guard;
        next != null && next.depth >= target.depth;
        next = next.outer.guard) {
      if (next.delimiter instanceof CancelScope scope) {
        children.addAll(scope.children());
      }
    }
    return children;
  }

  public static boolean isDue(Task task) {
    return target(task, task.machine.segment()) != null;
  }

  /** Starts the cancellation that is due, for code that has been told to stop and has done so. */
  public static @Nullable Object landNow(Task task, List<Throwable> cleanupFailures)
      throws Exception {
    CancelExit exit = new CancelExit(target(task, task.machine.segment()).delimiter);
    cleanupFailures.forEach(exit::cleanupFailed);
    return exit.start(task.machine);
  }

  /** The outermost segment that is to be cancelled and that no shield lies in front of. */
  static @Nullable Segment target(Task task, Segment innermost) {
    Segment shield = innermost.shield(task.machine);
    if (shield == null && task.cancelRequested) {
      return task.machine.root;
    }
    Segment target = null;
    Segment end = shield == null ? task.machine.root : shield;
    for (Segment next = passed(innermost, end); next != null; next = passed(next.outer, end)) {
      target = next;
    }
    return target;
  }

  /**
   * The nearest segment from {@code start} out to {@code end} whose deadline has passed or whose
   * scope has failed.
   */
  static @Nullable Segment passed(Segment start, Segment end) {
    for (Segment next = start.guard;
        next != null && next.depth > end.depth;
        next = next.outer.guard) {
      if (next.delimiter instanceof CancelScope scope && scope.isCancelled()) {
        return next;
      }
    }
    return null;
  }

  /** Whether a wait in {@code innermost} has a time limit, or is about to be cancelled. */
  static boolean mayBeCancelled(Task task, Segment innermost) {
    Segment shield = innermost.shield(task.machine);
    Segment end = shield == null ? task.machine.root : shield;
    for (Segment next = innermost.guard;
        next != null && next.depth > end.depth;
        next = next.outer.guard) {
      if (next.delimiter instanceof Deadline) {
        return true;
      }
    }
    return shield == null && task.cancelRequested;
  }

  /**
   * Whether a task that {@code inner} ends with is due to be cancelled, though it cannot run now.
   */
  public static boolean enclosingIsDue(Task inner) {
    Task child = inner;
    for (Task task = inner.enclosing(); task != null; task = task.enclosing()) {
      Machine machine = task.machine;
      Segment innermost = machine.segment();
      // Another thread may catch the machine just past its root, as it ends.
      if (innermost == null || machine.isInJavaCleanup()) {
        return false;
      }
      Segment target = machine.isAlert() ? target(task, innermost) : null;
      if (target != null && (target == machine.root || child.liesInside(target))) {
        return true;
      }
      if (innermost.shield(machine) != null) {
        return false;
      }
      child = task;
    }
    return false;
  }
}

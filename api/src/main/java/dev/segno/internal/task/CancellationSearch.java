package dev.segno.internal.task;

import dev.segno.core.Delimiter;
import dev.segno.core.Segment;
import org.jspecify.annotations.Nullable;

/** Finds what a cancellation applies to, past deadlines and shields. Any thread may ask. */
public final class CancellationSearch {
  private CancellationSearch() {}

  /** The outermost segment that is to be cancelled and that no shield lies in front of. */
  static @Nullable Segment target(Task task, Segment innermost) {
    Segment target = null;
    for (Segment segment = innermost; isInside(task, segment); segment = segment.outer) {
      if (isShield(segment.delimiter)) {
        return target;
      }
      if (segment.delimiter instanceof Deadline deadline && deadline.hasPassed()) {
        target = segment;
      }
    }
    return task.cancelRequested ? task.machine.root : target;
  }

  /** Whether a wait in {@code innermost} has a time limit, or is about to be cancelled. */
  static boolean mayBeCancelled(Task task, Segment innermost) {
    Segment guard = nearest(task, innermost, Delimiter.SHIELD | Delimiter.CANCELLABLE);
    return guard == null ? task.cancelRequested : !isShield(guard.delimiter);
  }

  /**
   * Whether a task that {@code inner} ends with is due to be cancelled, though it cannot run now.
   */
  public static boolean enclosingIsCancelled(Task inner) {
    boolean forked = inner.isForked();
    for (Task task = inner.enclosing(); task != null; task = task.enclosing()) {
      Segment innermost = task.machine.segment();
      Segment target = task.signalled ? target(task, innermost) : null;
      if (target != null && (!forked || target == task.machine.root)) {
        return true;
      }
      if (nearest(task, innermost, Delimiter.SHIELD) != null) {
        return false;
      }
      forked = task.isForked();
    }
    return false;
  }

  private static @Nullable Segment nearest(Task task, Segment innermost, int traits) {
    for (Segment segment = innermost;
        isInside(task, segment) && (segment.traits & traits) != 0;
        segment = segment.outer) {
      if (segment.delimiter.is(traits) && !segment.delimiter.isSpent()) {
        return segment;
      }
    }
    return null;
  }

  private static boolean isShield(Delimiter delimiter) {
    return delimiter.is(Delimiter.SHIELD) && !delimiter.isSpent();
  }

  /** Another thread may catch the machine just past its root, as it ends. */
  private static boolean isInside(Task task, @Nullable Segment segment) {
    return segment != null && task.machine.owns(segment);
  }
}

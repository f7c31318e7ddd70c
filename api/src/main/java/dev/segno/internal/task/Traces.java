package dev.segno.internal.task;

import dev.segno.core.Frame;
import dev.segno.core.Segment;
import dev.segno.internal.trace.Trace;

/** Keeps the logical trace of a failure whole, as it is caught, raised again or changes tasks. */
public final class Traces {
  private Traces() {}

  /** A handler that runs at the raise leaves no frames, so nothing pays for a long walk to it. */
  private static final int MAX_PREVIEW_DEPTH = 1024;

  /** What {@code task} has of the trace of {@code raised} so far. */
  static Trace of(Task task, Throwable raised) {
    Trace latest = task.trace;
    Trace known = latest == null || latest.isOf(raised) ? latest : latest.displaced;
    return known != null && known.isOf(raised) ? known : new Trace(raised);
  }

  /** Adds the frames that {@code caught} has left, and shows them: it may be logged or wrapped. */
  static void extend(
      Task task, Throwable caught, Frame top, Segment innermost, Frame last, Segment stop) {
    long depth = stop.depth + last.depth;
    Trace passed = arrivingAt(depth, task, caught);
    passed.add(top, innermost, last, stop);
    if (!passed.elements().isEmpty()) {
      passed.caughtAt = depth;
      passed.attach();
      keep(task, passed);
    }
  }

  /** Shows the frames up to a handler that runs at the raise. */
  static void preview(Task task, Throwable raised, Frame last, Segment stop) {
    long depth = stop.depth + last.depth;
    if (task.machine.depth() - depth <= MAX_PREVIEW_DEPTH) {
      Trace passed = arrivingAt(depth, task, raised);
      passed.preview(task.machine.frames(), task.machine.segment(), last, stop);
      if (passed.isShown()) {
        keep(task, passed);
      }
    }
  }

  /** A failure that is passed on goes outward. Otherwise the same object has been raised anew. */
  private static Trace arrivingAt(long depth, Task task, Throwable raised) {
    Trace known = of(task, raised);
    return depth < known.caughtAt ? known : new Trace(raised);
  }

  static void keep(Task task, Trace trace) {
    Trace before = task.trace;
    if (before != null && before != trace) {
      trace.displaced = before.isOf(trace.failure()) ? before.displaced : before;
      before.displaced = null;
    }
    task.trace = trace;
  }

  /**
   * Lets {@code receiver}, which is about to raise the failure of {@code ended}, add to its trace.
   */
  public static void pass(Task ended, Task receiver) {
    Throwable failure = ended.failure();
    if (failure != null) {
      receiver.continueTrace(ended.traceOf(failure));
    }
  }
}

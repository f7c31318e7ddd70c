package dev.segno.internal.task;

import dev.segno.core.Frame;
import dev.segno.core.Segment;
import dev.segno.internal.trace.Trace;

/** Keeps the logical trace of a failure whole, as it is caught, raised again or changes tasks. */
public final class Traces {
  private Traces() {}

  /** What {@code task} has of the trace of {@code raised} so far. */
  static Trace of(Task task, Throwable raised) {
    return task.trace != null && task.trace.isOf(raised) ? task.trace : new Trace(raised);
  }

  /** Adds the frames that {@code caught} has left, in case it is raised again. */
  static void extend(
      Task task, Throwable caught, Frame top, Segment innermost, Frame last, Segment stop) {
    Trace passed = of(task, caught);
    passed.add(top, innermost, last, stop);
    if (!passed.elements().isEmpty()) {
      task.trace = passed;
    }
  }

  /**
   * Lets {@code receiver}, which is about to raise the failure of {@code ended}, add to its trace.
   */
  public static void pass(Task ended, Task receiver) {
    Throwable failure = ended.failure();
    if (ended.trace != null && failure != null && ended.trace.isOf(failure)) {
      receiver.trace = ended.trace.copy();
    }
  }
}

package dev.segno.internal.trace;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Never thrown: it carries the program's own frames as a suppressed exception.
 *
 * <p>A failure has one at most. But one exception object can be raised many times, as when several
 * programs wait for one future, and whoever prints it cannot say which raise it means. So each way
 * that the failure has taken is shown. If there are too many, none is, since a part would mislead.
 */
public final class LogicalTrace extends Exception {
  private static final long serialVersionUID = 1;
  private static final int MAX_PATHS = 8;

  private static final StackTraceElement[] NO_FRAMES = {};
  private static final StackTraceElement NEXT_PATH =
      new StackTraceElement("---- the same exception", "also raised at ----", null, -1);

  /** Null once there have been too many, or after deserialization. The failure's lock guards it. */
  private transient @Nullable List<StackTraceElement[]> paths = new ArrayList<>(1);

  private volatile int pathCount;

  private LogicalTrace() {}

  /** The suppressed exceptions of {@code failure} that are failures, and not its trace. */
  public static List<Throwable> suppressedFailures(Throwable failure) {
    List<Throwable> failures = new ArrayList<>(0);
    for (Throwable suppressed : failure.getSuppressed()) {
      if (!(suppressed instanceof LogicalTrace)) {
        failures.add(suppressed);
      }
    }
    return failures;
  }

  /** Shows {@code path} on {@code failure}, in place of the shorter one that it continues. */
  static void show(
      Throwable failure, StackTraceElement @Nullable [] continued, StackTraceElement[] path) {
    synchronized (failure) {
      for (Throwable suppressed : failure.getSuppressed()) {
        if (suppressed instanceof LogicalTrace trace) {
          trace.add(continued, path);
          return;
        }
      }
      if (path.length > 0) {
        LogicalTrace trace = new LogicalTrace();
        trace.add(null, path);
        failure.addSuppressed(trace);
      }
    }
  }

  private void add(StackTraceElement @Nullable [] continued, StackTraceElement[] path) {
    if (paths == null) {
      return;
    }
    int shorter = continued == null ? -1 : indexOf(continued);
    if (indexOf(path) < 0) {
      paths.add(shorter < 0 ? paths.size() : shorter + 1, path);
    } else if (shorter < 0 || Arrays.equals(continued, path)) {
      return;
    }
    if (shorter >= 0) {
      paths.remove(shorter);
    }
    pathCount = paths.size();
    if (pathCount > MAX_PATHS) {
      paths = null;
      setStackTrace(NO_FRAMES);
    } else {
      setStackTrace(pathCount == 1 ? paths.get(0) : joined(paths));
    }
  }

  private int indexOf(StackTraceElement[] path) {
    int index = paths.size() - 1;
    while (index >= 0 && !Arrays.equals(paths.get(index), path)) {
      index--;
    }
    return index;
  }

  private static StackTraceElement[] joined(List<StackTraceElement[]> paths) {
    List<StackTraceElement> frames = new ArrayList<>();
    for (StackTraceElement[] path : paths) {
      frames.add(NEXT_PATH);
      frames.addAll(Arrays.asList(path));
    }
    return frames.subList(1, frames.size()).toArray(NO_FRAMES);
  }

  @Override
  public String getMessage() {
    int count = pathCount;
    if (count > MAX_PATHS) {
      return "logical stack trace left out: this one exception object was raised in more than "
          + MAX_PATHS
          + " places";
    }
    return count > 1
        ? "logical stack traces of the " + count + " places that raised this one exception object"
        : "logical stack trace, innermost first";
  }

  /** The JVM's own frames would be replaced at once. */
  @Override
  public synchronized Throwable fillInStackTrace() {
    return this;
  }
}

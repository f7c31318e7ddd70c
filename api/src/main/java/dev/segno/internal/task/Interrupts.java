package dev.segno.internal.task;

import java.util.Arrays;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;

/**
 * Tells the report of this thread's interrupt from an {@code InterruptedException} that is just
 * passed on.
 */
final class Interrupts {
  /**
   * The JVM keeps this many frames of a stack, so a trace of that length may lack the machine's.
   */
  private static final int FULL_TRACE = 1024;

  private static final Set<Throwable> RAISED =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  private Interrupts() {}

  /** Records that {@code failure} is an ordinary one, in case a catch block throws it again. */
  static void raised(InterruptedException failure) {
    RAISED.add(failure);
  }

  /** Whether {@code thrown} is new, and was made by code that a program had called. */
  static boolean isReportedBy(Throwable thrown) {
    if (!(thrown instanceof InterruptedException) || RAISED.contains(thrown)) {
      return false;
    }
    StackTraceElement[] trace = thrown.getStackTrace();
    return trace.length == 0
        || trace.length >= FULL_TRACE
        || Arrays.stream(trace)
            .anyMatch(frame -> frame.getClassName().equals(Task.class.getName()));
  }
}

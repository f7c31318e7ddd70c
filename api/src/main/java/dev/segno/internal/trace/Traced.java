package dev.segno.internal.trace;

/** A task, as the packages below it see it: something that follows the way of its failures. */
public interface Traced {
  /** A copy of the frames that {@code failure} has passed so far in this task. */
  Trace traceOf(Throwable failure);

  /** Says that the task is about to raise a failure that has come the way of {@code trace}. */
  void continueTrace(Trace trace);
}

package dev.segno.internal.trace;

/** Never thrown: it carries the program's own frames as a suppressed exception. */
public final class LogicalTrace extends Exception {
  private static final long serialVersionUID = 1;

  LogicalTrace(StackTraceElement[] frames) {
    super("logical stack trace, innermost first");
    setStackTrace(frames);
  }
}

package dev.segno;

/** Code that gives no value and may throw. */
@FunctionalInterface
public interface Action {
  /** Runs the code. */
  void run() throws Exception;
}

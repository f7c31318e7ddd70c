package dev.segno.direct;

import org.jspecify.annotations.Nullable;

/**
 * What woven code calls in place of {@code await()}. Each kind of program has a method of its own,
 * so the JIT can inline the one that an await meets. Programs have no use for it.
 */
public interface Callee {
  /**
   * Runs as far as it can on the JVM stack, and leaves the machine's continuation as it was.
   *
   * @param machine the running machine
   * @param levels how many more calls may be nested on the JVM stack
   * @return the value, or else a result that the caller must wait for, which may raise a failure
   */
  @Nullable Object call(Object machine, int levels);
}

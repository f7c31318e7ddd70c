package dev.segno.internal.task;

import dev.segno.ContinuationOverflow;
import dev.segno.core.Context;
import dev.segno.core.Key;
import dev.segno.internal.support.NamedKey;

/** The limits on depth, and their errors. */
public final class Limits {
  public static final NamedKey MAX_DEPTH =
      new NamedKey(Key.Kind.PARAMETER, "parameter", "maxDepth");

  /** A generous guess at a frame with its lambda and what that holds. */
  private static final int BYTES_PER_FRAME = 320;

  public static final long DEFAULT_MAX_DEPTH =
      Math.min(Runtime.getRuntime().maxMemory() / BYTES_PER_FRAME, Integer.MAX_VALUE / 2);

  /** Nested runs use the JVM stack, of which a default thread has room for several times this. */
  public static final int MAX_NESTING = 128;

  /** Before the JIT has optimised it, a woven call takes up to 450 bytes of the JVM stack. */
  public static final int STACK_LEVELS = 128;

  /**
   * The levels on a stack that has {@link #DEEP_STACK_KIB} free, a fifth of it for what they call.
   */
  public static final int DEEP_STACK_LEVELS = 1024;

  public static final int DEEP_STACK_KIB = 576;

  private Limits() {}

  /**
   * Nested runs get a quarter, an eighth and so on, so all together get at most half as many again.
   */
  static int stackLevels(int nesting) {
    return nesting == 0 ? STACK_LEVELS : (STACK_LEVELS / 2) >> Math.min(nesting, Integer.SIZE - 1);
  }

  static long maxDepth(Context context) {
    return context.binding(MAX_DEPTH) instanceof Long bound
        ? Math.min(bound, Integer.MAX_VALUE / 2)
        : DEFAULT_MAX_DEPTH;
  }

  static ContinuationOverflow tooDeep(long maxDepth) {
    return new ContinuationOverflow(
        "The continuation is more than "
            + maxDepth
            + " frames deep. End the recursion, make it a tail call, or bind Control.maxDepth() to"
            + " a higher limit.");
  }

  public static ContinuationOverflow tooNested() {
    return new ContinuationOverflow(
        "More than "
            + MAX_NESTING
            + " runs are nested on the Java stack. Inside a program, use flatMap in place of run(),"
            + " and Generator.each or yieldAll in place of a cursor.");
  }
}

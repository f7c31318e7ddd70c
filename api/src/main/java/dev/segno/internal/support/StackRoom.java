package dev.segno.internal.support;

/**
 * Overflows the JVM stack early, at a place where that does no harm. An overflow in the middle of
 * waking or scheduling a fiber would lose the fiber, so such work starts only with room to end.
 */
public final class StackRoom {
  /** Each level keeps 8 longs on the stack, so that compiled code takes about 10 KiB in all. */
  private static final int LEVELS = 128;

  private static final int KIB = 10;

  /** Not a constant, so that the compiler cannot work the descent out ahead or drop it. */
  @SuppressWarnings("FieldCanBeFinal")
  private static long[] ballast = new long[8];

  private StackRoom() {}

  /** Throws {@link StackOverflowError} unless there is room for the scheduler's own calls. */
  public static void require() {
    if (descend(ballast, LEVELS) != 0) {
      throw new AssertionError("The ballast is all zeros");
    }
  }

  public static boolean isEnough() {
    return has(KIB);
  }

  /** Whether at least about this much of the stack is free. */
  public static boolean has(int kib) {
    try {
      return descend(ballast, kib * LEVELS / KIB) == 0;
    } catch (StackOverflowError tooDeep) {
      return false;
    }
  }

  private static long descend(long[] values, int levels) {
    if (levels == 0) {
      return 0;
    }
    long a = values[0];
    long b = values[1];
    long c = values[2];
    long d = values[3];
    long e = values[4];
    long f = values[5];
    long g = values[6];
    long h = values[7];
    return (((((((descend(values, levels - 1) ^ a) + b) ^ c) + d) ^ e) + f) ^ g) + h;
  }
}

package dev.segno.core;

import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Memory that is let go when the heap is full, so that a failure can be raised and the first
 * cleanups can run. It is set aside only once some program has many frames.
 */
public final class HeapReserve {
  static final int MANY_FRAMES = 256;

  /** G1 reuses whole regions, and an array of this size has one to itself. */
  private static final int SIZE =
      (int) Math.max(1 << 20, Math.min(Runtime.getRuntime().maxMemory() / 2048, 16 << 20));

  private static final int MAX_ATTEMPTS = 10;
  private static final long FIRST_PAUSE_NANOS = 10_000_000;

  private static volatile byte @Nullable [] reserve;

  private HeapReserve() {}

  /** Takes the reserve only from a heap with much room, so not back from those who needed it. */
  static void setAside() {
    if (reserve == null) {
      Runtime runtime = Runtime.getRuntime();
      if (runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory() > 8L * SIZE) {
        reserve = new byte[SIZE];
      }
    }
  }

  static void release() {
    reserve = null;
  }

  /**
   * For work that must not be lost, after its attempt number {@code attempt} has failed: gives the
   * program that fills the heap time to fail. After about ten seconds in all, throws {@code full}.
   */
  public static void awaitRoom(int attempt, OutOfMemoryError full) {
    if (attempt >= MAX_ATTEMPTS) {
      throw full;
    }
    release();
    LockSupport.parkNanos(FIRST_PAUSE_NANOS << attempt);
  }
}

package dev.segno.internal.support;

import java.lang.ref.Cleaner;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Logs what would otherwise be lost. SLF4J is not touched until there is something to say. */
public final class Warnings {
  private Warnings() {}

  private static final class Collector {
    static final Cleaner CLEANER = Cleaner.create();
  }

  /** Runs {@code report} on another thread once {@code owner} has been collected. */
  public static Cleaner.Cleanable whenCollected(Object owner, Runnable report) {
    return Collector.CLEANER.register(owner, report);
  }

  public static void warn(String message, @Nullable Throwable failure) {
    LoggerFactory.getLogger("dev.segno").warn(message, failure);
  }
}

package dev.segno.internal.support;

import java.io.PrintStream;
import java.lang.ref.Cleaner;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Reports what would otherwise be lost: through SLF4J if that has a provider, or else on standard
 * error. SLF4J is not touched until there is something to say.
 */
public final class Warnings {
  private static final String LOGGER = "dev.segno";

  private Warnings() {}

  private static final class Collector {
    static final Cleaner CLEANER = Cleaner.create();
  }

  /** Runs {@code report} on another thread once {@code owner} has been collected. */
  public static Cleaner.Cleanable whenCollected(Object owner, Runnable report) {
    return Collector.CLEANER.register(owner, report);
  }

  /** Never throws: its callers are in the middle of ending a fiber or of leaving a thread. */
  public static void warn(String message, @Nullable Throwable failure) {
    try {
      if (Logging.HAS_PROVIDER) {
        log(message, failure);
      } else {
        print(message, failure);
      }
    } catch (Throwable expected) {
      // There is no stack or heap left, or the failure cannot be printed. Nobody else can be told.
    }
  }

  private static void log(String message, @Nullable Throwable failure) {
    try {
      LoggerFactory.getLogger(LOGGER).warn(message, failure);
    } catch (RuntimeException | LinkageError broken) {
      print(message, failure);
      print("SLF4J failed to log that warning.", broken);
    }
  }

  private static void print(String message, @Nullable Throwable failure) {
    PrintStream errors = System.err;
    synchronized (errors) {
      errors.println("WARN " + LOGGER + " - " + message);
      if (failure != null) {
        failure.printStackTrace(errors);
      }
    }
  }
}

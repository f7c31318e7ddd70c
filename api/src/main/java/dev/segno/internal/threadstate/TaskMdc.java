package dev.segno.internal.threadstate;

import dev.segno.internal.expr.Casts;
import dev.segno.internal.support.Logging;
import dev.segno.internal.support.Warnings;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/**
 * What a task has written to the MDC directly, which goes with it from turn to turn.
 *
 * <p>The values are kept as objects, since the MDC of reload4j takes any. If the provider fails,
 * that is only logged: it happens between turns, where no program could receive the failure.
 */
public final class TaskMdc {
  /** Whether the task sees the entries of the thread under its own. */
  private final boolean seesThread;

  /** A null value stands for an entry that the task has removed. */
  private Map<String, @Nullable Object> written = Map.of();

  private Map<String, @Nullable Object> threads = Map.of();

  TaskMdc(boolean seesThread) {
    this.seesThread = seesThread;
  }

  /** Gives code that sees, on any thread, the entries which this thread has now, and no others. */
  public static <T extends @Nullable Object> Callable<T> carrying(Callable<T> code) {
    if (!Logging.HAS_PROVIDER) {
      return code;
    }
    TaskMdc carried = new TaskMdc(false);
    carried.written = current();
    return () -> {
      carried.enter();
      try {
        return code.call();
      } finally {
        carried.leave();
      }
    };
  }

  /** Gives code that puts back the entries which the running fiber has now. */
  public static Runnable saved() {
    if (!Logging.HAS_PROVIDER) {
      return () -> {};
    }
    Map<String, @Nullable Object> entries = current();
    return () -> replace(entries);
  }

  void enter() {
    try {
      Logging.awaitStart();
      threads = current();
      if (!seesThread) {
        if (!(written.isEmpty() && threads.isEmpty())) {
          replace(written);
        }
      } else if (!written.isEmpty()) {
        Map<String, @Nullable Object> both = new HashMap<>(threads);
        written.forEach((key, value) -> both.compute(key, (same, old) -> value));
        replace(both);
      }
    } catch (Throwable failure) {
      Warnings.warn("The MDC of a fiber could not be put on its thread.", failure);
    }
  }

  void leave() {
    try {
      try {
        Map<String, @Nullable Object> now = current();
        written = changes(seesThread ? threads : Map.of(), now);
        if (seesThread ? written.isEmpty() : now.isEmpty() && threads.isEmpty()) {
          return;
        }
      } catch (Throwable failure) {
        Warnings.warn("The MDC of a fiber could not be read, and is dropped.", failure);
      }
      replace(threads);
    } catch (Throwable failure) {
      Warnings.warn("A thread could not be given its own MDC back.", failure);
    } finally {
      threads = Map.of();
    }
  }

  boolean isBlank() {
    return written.isEmpty();
  }

  static void write(String key, @Nullable String value) {
    if (value == null) {
      MDC.remove(key);
    } else {
      MDC.put(key, value);
    }
  }

  static Map<String, @Nullable Object> current() {
    Map<String, @Nullable Object> entries = Casts.typed(MDC.getCopyOfContextMap());
    return entries == null || entries.isEmpty() ? Map.of() : entries;
  }

  private static void replace(Map<String, @Nullable Object> entries) {
    MDC.clear();
    if (!entries.isEmpty()) {
      MDC.setContextMap(Casts.typed(entries));
    }
  }

  private static Map<String, @Nullable Object> changes(
      Map<String, @Nullable Object> before, Map<String, @Nullable Object> after) {
    if (before.isEmpty()) {
      return after;
    }
    Map<String, @Nullable Object> changes = new HashMap<>(after);
    before.forEach(
        (key, value) -> {
          if (Objects.equals(value, after.get(key))) {
            changes.remove(key);
          } else {
            changes.putIfAbsent(key, null);
          }
        });
    return changes;
  }
}

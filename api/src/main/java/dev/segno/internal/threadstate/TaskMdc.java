package dev.segno.internal.threadstate;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** What a task has written to the MDC directly, which goes with it from turn to turn. */
final class TaskMdc {
  /** Whether the task sees the entries of the thread under its own. */
  private final boolean seesThread;

  /** A null value stands for an entry that the task has removed. */
  private Map<String, @Nullable String> written = Map.of();

  private Map<String, String> threads = Map.of();

  TaskMdc(boolean seesThread) {
    this.seesThread = seesThread;
  }

  void enter() {
    threads = current();
    if (!seesThread && !threads.isEmpty()) {
      MDC.clear();
    }
    if (!written.isEmpty()) {
      written.forEach(TaskMdc::write);
    }
  }

  void leave() {
    Map<String, String> now = current();
    written = changes(seesThread ? threads : Map.of(), now);
    if (seesThread ? !written.isEmpty() : !(now.isEmpty() && threads.isEmpty())) {
      MDC.clear();
      threads.forEach(MDC::put);
    }
    threads = Map.of();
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

  private static Map<String, String> current() {
    Map<String, String> entries = MDC.getCopyOfContextMap();
    return entries == null || entries.isEmpty() ? Map.of() : entries;
  }

  private static Map<String, @Nullable String> changes(
      Map<String, String> before, Map<String, String> after) {
    if (before.isEmpty()) {
      return after;
    }
    Map<String, @Nullable String> changes = new HashMap<>(after);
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

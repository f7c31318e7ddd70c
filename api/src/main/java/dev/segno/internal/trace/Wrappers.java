package dev.segno.internal.trace;

import dev.segno.core.Exit;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** Takes a failure out of an exception that only carried it through Java code. */
public final class Wrappers {
  private Wrappers() {}

  /** Gives the cause of {@code wrapper}, with what was suppressed on the way added to it, once. */
  public static Throwable unwrap(Throwable wrapper) {
    Throwable cause = wrapper.getCause();
    List<Throwable> added = LogicalTrace.suppressedFailures(wrapper);
    if (!added.isEmpty()) {
      synchronized (cause) { // Several programs may unwrap the failure of one future.
        Set<Throwable> present = Collections.newSetFromMap(new IdentityHashMap<>());
        Collections.addAll(present, cause.getSuppressed());
        for (Throwable suppressed : added) {
          if (present.add(suppressed)) {
            Exit.suppress(cause, suppressed);
          }
        }
      }
    }
    return cause;
  }
}

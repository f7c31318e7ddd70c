package dev.segno.internal.direct;

import dev.segno.core.Exit;
import dev.segno.internal.trace.LogicalTrace;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What an exit other than a failure looks like inside a woven body. It extends Throwable directly,
 * so that {@code catch (Exception)} lets it pass.
 */
final class Signal extends Throwable {
  private static final long serialVersionUID = 1L;
  private static final String MESSAGE =
      "Not a failure: an abort, a jump or a cancellation is passing, and goes on after this block.";

  /** How many of the body's outer scopes the exit does not leave. Only a jump can keep any. */
  final int keptScopes;

  Signal(int keptScopes) {
    super(MESSAGE, null, true, false);
    this.keptScopes = keptScopes;
  }

  /** Whether {@code thrown} is this, or something that the body wrapped it in. */
  boolean isIn(Throwable thrown) {
    return !chainFrom(thrown).isEmpty();
  }

  /** The failure, if any, that try-with-resources has added to this or its wrappers. */
  @Nullable Throwable failureOfClose(Throwable thrown) {
    Throwable first = null;
    for (Throwable link : chainFrom(thrown)) {
      first = Exit.combine(first, LogicalTrace.suppressedFailures(link));
    }
    return first;
  }

  /** The causes from {@code thrown} down to this, or none if they lead elsewhere. */
  private List<Throwable> chainFrom(Throwable thrown) {
    List<Throwable> chain = new ArrayList<>();
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Throwable link = thrown; link != null && seen.add(link); link = link.getCause()) {
      chain.add(link);
      if (link == this) {
        return chain;
      }
    }
    return List.of();
  }
}

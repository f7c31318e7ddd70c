package dev.segno.internal.stored;

import dev.segno.direct.DurableActivation;
import dev.segno.effect.State;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One part of a paused flow, in terms of the public API. A stack lists them from the outside in.
 */
public sealed interface Entry {
  /** A durable method that waits. Any activation of that method will do. */
  record Call(DurableActivation activation, int site, List<@Nullable Object> locals)
      implements Entry {}

  /** The binding of a {@code Parameter}, or the mark of a {@code MarkKey}. */
  record Binding(Object key, @Nullable Object value) implements Entry {}

  /** An installed state, with its current value. */
  record StateValue(State<?> state, @Nullable Object value) implements Entry {}

  /** An installed handler. */
  record Handling(Object handler) implements Entry {}

  /** A running answer clause. {@code skip} installations of its handler are nearer than its own. */
  record ClauseOf(Object handler, int skip) implements Entry {}
}

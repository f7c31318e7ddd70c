package dev.segno.internal.effect;

import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.internal.support.NamedKey;
import org.jspecify.annotations.Nullable;

/** The key of an effect, a state or a generator's port: found on delimiters, hidden by masks. */
public class EffectKey extends NamedKey {
  public EffectKey(String noun, String name) {
    super(Key.Kind.EFFECT, noun, name);
  }

  /** The nearest segment that handles this key in the machine's own fiber, if there is one. */
  public final @Nullable Segment findInFiber(Machine machine) {
    Segment found = handlerFrom(machine.segment());
    return found != null && machine.owns(found) ? found : null;
  }

  /**
   * The nearest segment from {@code start} outward that handles this key. Most often it is the
   * first.
   */
  final @Nullable Segment handlerFrom(Segment start) {
    return clauseIn(start) != null ? start : start.find(this);
  }

  /** The clause for this effect, if the delimiter of {@code segment} is a handler that has one. */
  final @Nullable Clause clauseIn(@Nullable Segment segment) {
    return segment != null && segment.delimiter instanceof HandlerDelimiter handling
        ? handling.clauseFor(this)
        : null;
  }
}

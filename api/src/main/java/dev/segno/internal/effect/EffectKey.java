package dev.segno.internal.effect;

import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.internal.NamedKey;
import dev.segno.internal.run.Task;
import org.jspecify.annotations.Nullable;

/** The key of an effect, a state or a generator's port: found on delimiters, hidden by masks. */
public class EffectKey extends NamedKey {
  public EffectKey(String noun, String name) {
    super(Key.Kind.EFFECT, noun, name);
  }

  /** The nearest segment that handles this key in the machine's own fiber, if there is one. */
  public final @Nullable Segment findInFiber(Machine machine) {
    Segment found = machine.segment().find(this);
    return found != null && ((Task) machine).owns(found) ? found : null;
  }

  /** The clause for this effect, if the delimiter of {@code segment} is a handler that has one. */
  final @Nullable Clause clauseIn(@Nullable Segment segment) {
    return segment != null && segment.delimiter instanceof Handling handling
        ? handling.clauseFor(this)
        : null;
  }
}

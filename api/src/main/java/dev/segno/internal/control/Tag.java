package dev.segno.internal.control;

import dev.segno.ContinuationViolation;
import dev.segno.PromptTag;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.internal.NamedKey;
import org.jspecify.annotations.Nullable;

/** The key of a prompt tag, with the two prompts that need no handler of their own. */
public final class Tag extends NamedKey {
  public static final Tag DEFAULT = new Tag("default", null);

  public final Prompt keeping = new Prompt(this, true, null);
  public final Prompt removing = new Prompt(this, false, null);

  /** Null for the default tag, which exists before the class of its public face does. */
  private final @Nullable PromptTag<?> face;

  public Tag(String name, @Nullable PromptTag<?> face) {
    super(Key.Kind.PROMPT, "tag", name);
    this.face = face;
  }

  /** The user's object for {@code key}, if that is a tag. */
  static @Nullable PromptTag<?> faceOf(NamedKey key) {
    if (!(key instanceof Tag tag)) {
      return null;
    }
    return tag.face == null ? PromptTag.defaultTag() : tag.face;
  }

  /** The segment of the nearest prompt, which {@code operation} cannot do without. */
  public Segment promptFor(String operation, Machine machine) {
    Segment prompt = machine.segment().find(this);
    if (prompt == null) {
      throw new ContinuationViolation(
          faceOf(this),
          operation
              + ": there is no enclosing prompt for "
              + this
              + ". Wrap the call in prompt(...) of the same PromptTag object."
              + Boundary.explain(machine, this));
    }
    return prompt;
  }
}

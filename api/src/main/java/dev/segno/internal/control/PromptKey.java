package dev.segno.internal.control;

import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.internal.support.NamedKey;
import org.jspecify.annotations.Nullable;

/** The key of a prompt tag, with the two prompts that need no handler of their own. */
public final class PromptKey extends NamedKey {
  public static final PromptKey DEFAULT = new PromptKey("default", null);

  public final Prompt keeping = new Prompt(this, true, null);
  public final Prompt removing = new Prompt(this, false, null);

  /** The user's {@code PromptTag}; null for the default key, which is made before its tag is. */
  final @Nullable Object publicTag;

  public PromptKey(String name, @Nullable Object publicTag) {
    super(Key.Kind.PROMPT, "tag", name);
    this.publicTag = publicTag;
  }

  /** The segment of the nearest prompt, which {@code operation} cannot do without. */
  public Segment promptFor(String operation, Machine machine) {
    Segment prompt = machine.segment().find(this);
    if (prompt == null) {
      throw PublicTypes.violation(
          this,
          operation
              + ": there is no enclosing prompt for "
              + this
              + ". Wrap the call in prompt(...) of the same PromptTag object."
              + Boundary.explain(machine, this));
    }
    return prompt;
  }
}

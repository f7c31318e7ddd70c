package dev.segno.internal.control;

import dev.segno.ContinuationViolation;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.internal.NamedKey;

/** The key of a prompt tag, with the two prompts that need no handler of their own. */
public final class Tag extends NamedKey {
  public static final Tag DEFAULT = new Tag("default");

  public final Prompt keeping = new Prompt(this, true, null);
  public final Prompt removing = new Prompt(this, false, null);

  public Tag(String name) {
    super(Key.Kind.PROMPT, "tag", name);
  }

  /** The segment of the nearest prompt, which {@code operation} cannot do without. */
  public Segment promptFor(String operation, Machine machine) {
    Segment prompt = machine.segment().find(this);
    if (prompt == null) {
      throw new ContinuationViolation(
          operation
              + ": there is no enclosing prompt for "
              + this
              + ". Wrap the call in prompt(...) of the same PromptTag object."
              + Boundary.explain(machine));
    }
    return prompt;
  }
}

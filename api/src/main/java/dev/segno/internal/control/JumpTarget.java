package dev.segno.internal.control;

import dev.segno.ContinuationViolation;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import dev.segno.internal.run.Task;
import org.jspecify.annotations.Nullable;

/** A non-composable continuation. */
public final class JumpTarget extends Slice {
  public final Tag tag;

  /** The identity of the only task that may jump here, if there is such a limit. */
  private final @Nullable Object home;

  public JumpTarget(Machine machine, Tag tag, boolean staysHome) {
    super(machine, tag.promptFor("callCC", machine), false);
    this.tag = tag;
    this.home = staysHome ? ((Task) machine).identity() : null;
  }

  /** Replaces the machine's continuation up to the prompt, and goes on with {@code next}. */
  public @Nullable Object jump(Machine machine, @Nullable Object next) throws Exception {
    if (home != null && home != ((Task) machine).identity()) {
      throw new ContinuationViolation(
          Tag.faceOf(tag),
          "jump: a continuation from Control.callCC is valid only in the run or fiber that"
              + " captured it. Use flatMap in place of a nested run(), or callCC of a PromptTag.");
    }
    Segment prompt = tag.promptFor("jump", machine);
    if (outermost == null && machine.segment() == prompt) {
      machine.watch(watched);
      machine.restore(frames, marks);
      return next;
    }
    return Jumping.start(machine, this, prompt, next);
  }
}

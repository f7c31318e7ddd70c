package dev.segno.internal.control;

import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** A non-composable continuation. */
public final class JumpTarget extends Slice {
  public final PromptKey tag;

  /** The identity of the only task that may jump here, if there is such a limit. */
  private final @Nullable Object home;

  public JumpTarget(Machine machine, PromptKey tag, boolean staysHome) {
    super(machine, tag.promptFor("callCC", machine), false);
    this.tag = tag;
    this.home = staysHome ? machine.host.identity() : null;
  }

  private JumpTarget(JumpTarget original, Segment innermost, Segment prompt) {
    super(original.frames, original.marks, innermost, prompt, original.watched, false);
    this.tag = original.tag;
    this.home = original.home;
  }

  /** Replaces the machine's continuation up to the prompt, and goes on with {@code next}. */
  public @Nullable Object jump(Machine machine, @Nullable Object next) throws Exception {
    if (home != null && home != machine.host.identity()) {
      throw PublicTypes.violation(
          tag,
          "jump: a continuation from Control.callCC is valid only in the run or fiber that"
              + " captured it. Use flatMap in place of a nested run(), or callCC of a PromptTag.");
    }
    Segment prompt = tag.promptFor("jump", machine);
    if (outermost == null && machine.segment() == prompt) {
      machine.watch(watched);
      machine.restore(frames, marks);
      return next;
    }
    return JumpExit.start(
        machine,
        has(Delimiter.RELOCATED) ? withCurrentCopies(machine, prompt) : this,
        prompt,
        next);
  }

  /**
   * This target, with the machine's own copy of each scope that both are inside. A state gets a new
   * cell whenever it is resumed, and a jump must not bring back an old one.
   */
  private JumpTarget withCurrentCopies(Machine machine, Segment prompt) {
    IdentityHashMap<Object, Deque<Delimiter>> copies = new IdentityHashMap<>(4);
    for (Segment segment = machine.segment(); segment != prompt; segment = segment.outer) {
      Delimiter current = segment.delimiter;
      if (current.identity() != current) {
        copies.computeIfAbsent(current.identity(), scope -> new ArrayDeque<>(1)).push(current);
      }
    }
    Segment rebuilt = prompt;
    for (Piece piece = outermost; piece != null; piece = piece.inner()) {
      Deque<Delimiter> current = copies.get(piece.delimiter().identity());
      Delimiter delimiter =
          current == null || current.isEmpty() ? piece.delimiter() : current.pop();
      rebuilt = new Segment(delimiter, piece.frames(), piece.marks(), rebuilt);
    }
    return new JumpTarget(this, rebuilt, prompt);
  }
}

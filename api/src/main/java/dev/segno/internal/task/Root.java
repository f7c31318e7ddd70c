package dev.segno.internal.task;

import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.internal.control.Boundary;
import dev.segno.internal.control.PromptKey;
import org.jspecify.annotations.Nullable;

/** The outermost delimiter of a task. Returning to it ends the task. */
public final class Root extends Boundary {
  /** The continuation that every task but the child of a group starts in. */
  public static final Segment START = startOn(new Root(0), null);

  private Root(int traits) {
    super(traits);
  }

  /** The continuation for the children of a group, who reach their parent's answer clauses. */
  public static Segment startInside(Segment parent) {
    return startOn(new Root(PERMEABLE), parent);
  }

  private static Segment startOn(Root root, @Nullable Segment outer) {
    return new Segment(
        PromptKey.DEFAULT.keeping, Frame.END, null, new Segment(root, Frame.END, null, outer));
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) {
    return Task.of(machine).finish(value, null);
  }

  @Override
  protected String explanation(Machine machine) {
    return Task.of(machine).boundaryExplanation();
  }
}

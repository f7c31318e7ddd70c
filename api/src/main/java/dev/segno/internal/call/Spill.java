package dev.segno.internal.call;

import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Primitive;
import dev.segno.core.Thrown;
import dev.segno.core.Transition;
import org.jspecify.annotations.Nullable;

/**
 * The frames of the woven calls that are leaving the JVM stack, because the innermost has to wait
 * for the machine. Each call adds its own frame as it returns this to its caller.
 *
 * <pre>
 * while the calls return:    outermost -&gt; ... -&gt; innermost
 * once the stack is empty:   innermost -&gt; ... -&gt; outermost -&gt; the machine's frames
 * </pre>
 *
 * <p>It is a node only so that a caller's one test sees it as pending. It never reaches the run
 * loop, where a cancellation could land before the cleanups in these frames were on the machine.
 */
public final class Spill extends Primitive {
  /** What the innermost frame waits for. */
  private final @Nullable Object pending;

  /** Or else code that changes the continuation on top of these frames, as a try statement does. */
  private final @Nullable Transition setUp;

  /** The frame that was added last. Until they are linked, each frame's next is the one inside. */
  private @Nullable Frame outermost;

  private Spill(
      @Nullable Object pending, @Nullable Transition setUp, @Nullable StackFrame innermost) {
    this.pending = pending;
    this.setUp = setUp;
    this.outermost = innermost;
  }

  /**
   * A pending result that runs {@code setUp} as soon as the frames of all its callers are in place.
   */
  public static Spill settingUp(Transition setUp) {
    return new Spill(null, setUp, null);
  }

  /**
   * A pending result that goes on from {@code result} in {@code frames}, inside {@code delimiter}.
   */
  public static Spill under(Delimiter delimiter, Frame frames, @Nullable Object result) {
    return settingUp(
        machine -> {
          machine.enter(delimiter, frames, null);
          return finish(result, machine);
        });
  }

  static Spill of(Object pending, StackFrame waiting) {
    if (!(pending instanceof Spill spill)) {
      return new Spill(pending, null, waiting);
    }
    waiting.next = spill.outermost;
    spill.outermost = waiting;
    return spill;
  }

  /**
   * Puts the frames that {@code result} brings, if any, on the machine, and gives its next result.
   */
  public static @Nullable Object finish(@Nullable Object result, Machine machine) {
    return result instanceof Spill spill ? spill.execute(machine) : result;
  }

  /**
   * What the innermost frame waits for, once the frames are linked; null if there is more to set
   * up.
   */
  public @Nullable Object pending() {
    return pending;
  }

  /** Links the frames on top of {@code base}, and gives the innermost. */
  public Frame linkOnto(Frame base) {
    Frame below = base;
    int depth = base.depth;
    for (Frame frame = outermost; frame != null; ) {
      Frame inside = frame.next;
      frame.next = below;
      frame.depth = ++depth;
      below = frame;
      frame = inside;
    }
    return below;
  }

  @Override
  public @Nullable Object execute(Machine machine) {
    return finishOn(machine.frames(), machine);
  }

  @Nullable Object finishOn(Frame base, Machine machine) {
    machine.pushUnshared(base, linkOnto(base));
    try {
      return setUp == null ? pending : setUp.apply(machine);
    } catch (Throwable failure) {
      return Thrown.byJava(failure);
    }
  }
}

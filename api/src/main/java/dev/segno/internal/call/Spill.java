package dev.segno.internal.call;

import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Thrown;
import dev.segno.core.Transition;
import org.jspecify.annotations.Nullable;

/**
 * What woven calls wait for while they leave the JVM stack. Each call puts its own frame in front
 * of the result that it got, and returns that frame. So the list is backwards until it is linked.
 *
 * <pre>
 * while the calls return:    outermost -&gt; ... -&gt; innermost -&gt; Spill
 * once the stack is empty:   innermost -&gt; ... -&gt; outermost -&gt; the machine's frames
 * </pre>
 *
 * <p>It is a frame only so that it can end that list. Such a list must go through {@link #finish}
 * before the run loop, where a cancellation could land before its cleanups were on the machine.
 */
public final class Spill extends Frame {
  /** The frames of a list on top of their base, and what the innermost waits for. */
  public record Linked(Frame top, Spill end) {}

  /** Ends the list of calls that wait only for the machine to pause. */
  public static final Spill PAUSE = new Spill(Machine.PAUSED, null);

  private final @Nullable Object pending;

  /** Or else code that changes the continuation on top of the frames, as a try statement does. */
  private final @Nullable Transition setUp;

  private Spill(@Nullable Object pending, @Nullable Transition setUp) {
    this.pending = pending;
    this.setUp = setUp;
  }

  /**
   * A pending result that runs {@code setUp} as soon as the frames of all its callers are in place.
   */
  public static Spill settingUp(Transition setUp) {
    return new Spill(null, setUp);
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

  /** A list with no frame yet, that waits for {@code node}. */
  public static Spill waitingFor(Object node) {
    return node == Machine.PAUSED ? PAUSE : new Spill(node, null);
  }

  /**
   * Puts the frames that {@code result} brings, if any, on the machine, and gives its next result.
   */
  public static @Nullable Object finish(@Nullable Object result, Machine machine) {
    return result instanceof Frame list ? finishOn(machine.frames(), list, machine) : result;
  }

  static @Nullable Object finishOn(Frame base, Frame list, Machine machine) {
    Linked linked = link(list, base);
    machine.pushUnshared(base, linked.top);
    return linked.end.setUp == null ? linked.end.pending : linked.end.setUp(machine);
  }

  private @Nullable Object setUp(Machine machine) {
    try {
      return setUp.apply(machine);
    } catch (Throwable failure) {
      return Thrown.byJava(failure);
    }
  }

  /** Turns {@code list} round, so that its frames lie on top of {@code base}. */
  public static Linked link(Frame list, Frame base) {
    Frame below = base;
    Frame frame = list;
    for (int depth = base.depth + 1; !(frame instanceof Spill); depth++) {
      Frame inside = frame.next;
      frame.next = below;
      frame.depth = depth;
      below = frame;
      frame = inside;
    }
    return new Linked(below, (Spill) frame);
  }

  /** What the innermost frame waits for; null if there is more to set up. */
  public @Nullable Object pending() {
    return pending;
  }

  @Override
  public Object resume(Machine machine, @Nullable Object value) {
    throw new AssertionError("Linking takes it off the list");
  }
}

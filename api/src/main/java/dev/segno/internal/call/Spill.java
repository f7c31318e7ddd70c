package dev.segno.internal.call;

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
 * innermost -&gt; ... -&gt; outermost      and then, once the stack is empty:  -&gt; the machine's frames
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

  private @Nullable StackFrame innermost;
  private @Nullable StackFrame outermost;
  private int count;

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

  static Spill of(Object pending, StackFrame waiting) {
    Spill spill = pending instanceof Spill inner ? inner : new Spill(pending, null);
    if (spill.outermost == null) {
      spill.innermost = waiting;
    } else {
      spill.outermost.next = waiting;
    }
    spill.outermost = waiting;
    spill.count++;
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
  public Frame linkOnto(Frame base, Machine machine) {
    if (count == 0) {
      return base;
    }
    outermost.next = base;
    Object owner = machine.frameOwner();
    Frame frame = innermost;
    for (int above = count; above > 0; above--) {
      frame.depth = base.depth + above;
      if (owner != null) {
        ((StackFrame) frame).owner = owner;
      }
      frame = frame.next;
    }
    return innermost;
  }

  @Override
  public @Nullable Object execute(Machine machine) {
    return finishOn(machine.frames(), machine);
  }

  @Nullable Object finishOn(Frame base, Machine machine) {
    machine.push(linkOnto(base, machine));
    try {
      return setUp == null ? pending : setUp.apply(machine);
    } catch (Throwable failure) {
      return Thrown.byJava(failure);
    }
  }
}

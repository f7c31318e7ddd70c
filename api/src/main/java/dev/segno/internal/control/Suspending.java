package dev.segno.internal.control;

import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Primitive;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import org.jspecify.annotations.Nullable;

/** Leaves the segments of a captured continuation: winds run, and cleanups stay with the slice. */
public abstract class Suspending extends Exit {
  private final Slice slice;

  protected Suspending(Slice slice) {
    this.slice = slice;
  }

  @Override
  protected final boolean isSuspension() {
    return true;
  }

  @Override
  protected final @Nullable Node cleanupOf(Delimiter delimiter) {
    return delimiter.is(Delimiter.WIND) ? delimiter.onExit(this) : null;
  }

  /** If a wind's thunk does not return, nobody receives the cleanups inside that wind. */
  @Override
  protected final @Nullable Node onAbandoned(Segment current, Segment stop) {
    if (!slice.has(Delimiter.CLEANUP)) {
      return null;
    }
    int windsOutside = current.obstacles - stop.obstacles;
    return new Primitive() {
      @Override
      public @Nullable Object execute(Machine machine) throws Exception {
        if (slice instanceof Suspension suspension && !suspension.markDiscarded()) {
          return null;
        }
        Slice.Piece inside = slice.outermost;
        for (int winds = 0; inside != null && winds <= windsOutside; inside = inside.inner()) {
          winds += inside.delimiter().is(Delimiter.WIND) ? 1 : 0;
        }
        return Discard.run(machine, slice, inside, null);
      }
    };
  }
}

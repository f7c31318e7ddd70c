package dev.segno.internal.control;

import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import dev.segno.core.Thrown;
import dev.segno.internal.expr.PrimitiveExpr;
import org.jspecify.annotations.Nullable;

/**
 * Runs the cleanups of a slice, each with its own bindings and handlers, and nothing else of it.
 */
public final class DiscardExit extends FinalExit {
  /** A scope, so that a jump out of a cleanup is seen to leave the discard altogether. */
  private final Delimiter end =
      new Delimiter(Delimiter.EXTENT) {
        // Reached if a cleanup gave control to a clause of the slice, which then returned.
        @Override
        public @Nullable Object onReturn(Machine machine, @Nullable Object value) {
          return outcome();
        }
      };

  private DiscardExit() {}

  /** A node that discards the pieces of {@code slice} from {@code first} inward. */
  public static Node of(Slice slice, Slice.@Nullable Piece first) {
    return PrimitiveExpr.of(machine -> run(machine, slice, first, null));
  }

  static @Nullable Object run(
      Machine machine, Slice slice, Slice.@Nullable Piece first, @Nullable Delimiter wrapper)
      throws Exception {
    DiscardExit discard = new DiscardExit();

    machine.enter(discard.end);
    Segment stop = machine.segment();
    if (wrapper != null) {
      machine.enter(wrapper);
    }
    slice.install(machine, first, null, Slice.AtWind.SKIP);
    return discard.unwind(machine, stop);
  }

  @Override
  public @Nullable Object start(Machine machine) throws Exception {
    return unwindTo(machine, end);
  }

  @Override
  protected @Nullable Object arrive(Machine machine) {
    machine.leave();
    return outcome();
  }

  private @Nullable Object outcome() {
    Throwable failure = report(null);
    return failure == null ? null : new Thrown(failure);
  }
}

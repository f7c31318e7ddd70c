package dev.segno.internal.control;

import dev.segno.ContinuationViolation;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An exit that nothing inside can stop. It keeps what its cleanups raise, and goes on. */
public abstract class FinalExit extends Exit {
  private final List<Throwable> cleanupFailures = new ArrayList<>(0);

  protected FinalExit() {}

  @Override
  public final boolean isFinal() {
    return true;
  }

  @Override
  public final void cleanupFailed(Throwable failure) {
    cleanupFailures.add(failure);
  }

  /** {@code primary}, or else the first failure of a cleanup, with the others suppressed. */
  protected final @Nullable Throwable report(@Nullable Throwable primary) {
    return combine(primary, cleanupFailures);
  }

  /** Sets out for the segment of {@code target}; without one, the cleanups are all that is left. */
  protected final @Nullable Object unwindTo(Machine machine, Delimiter target) throws Exception {
    Segment segment = machine.segment();
    while (segment.delimiter.identity() != target.identity()) {
      if (segment.delimiter.is(Delimiter.BOUNDARY) && segment.outer == null) {
        throw new ContinuationViolation(
            "A cleanup was suspended while its computation was being discarded or cancelled, and"
                + " then resumed outside it. Resume it inside the clause that receives it.");
      }
      segment = segment.outer;
    }
    return unwind(machine, segment);
  }
}

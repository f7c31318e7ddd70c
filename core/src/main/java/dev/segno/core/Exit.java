package dev.segno.core;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A way out of segments other than by returning: a failure, an abort, a jump, a cancellation. */
public abstract class Exit {
  protected Exit() {}

  /** Finds the target from the machine's current continuation, and sets out for it. */
  public abstract @Nullable Object start(Machine machine) throws Exception;

  /** Gives the next result, once the stop has become the machine's current segment. */
  protected abstract @Nullable Object arrive(Machine machine) throws Exception;

  /** The failure that is on its way out, if that is what this is. */
  public @Nullable Throwable failure() {
    return null;
  }

  /** Whether nothing inside its target can stop it: a cancellation or a discard. */
  public boolean isFinal() {
    return false;
  }

  /** Whether the segments that it leaves live on in a continuation. */
  protected boolean isSuspension() {
    return false;
  }

  /** For a jump: the outermost scope that it will enter, once it has left those in its way. */
  public @Nullable Delimiter firstEntered() {
    return null;
  }

  /** Takes the failure of a cleanup that ran for a failure or a final exit. */
  protected void cleanupFailed(Throwable cleanupFailure) {
    suppress(Objects.requireNonNull(failure()), cleanupFailure);
  }

  /** The code to run for a delimiter that was just left. */
  protected @Nullable Node cleanupOf(Delimiter delimiter) {
    return delimiter.onExit(this);
  }

  /** The code to run if a cleanup that it waits for is left by another exit. */
  protected @Nullable Node onAbandoned() {
    return null;
  }

  /** Adds {@code secondary} to {@code primary}, unless they are the same. */
  public static void suppress(Throwable primary, Throwable secondary) {
    if (primary != secondary) {
      primary.addSuppressed(secondary);
    }
  }

  /** {@code primary}, or else the first of {@code others}, with the rest added as suppressed. */
  public static @Nullable Throwable combine(@Nullable Throwable primary, List<Throwable> others) {
    Throwable first = primary;
    for (Throwable failure : others) {
      first = first == null ? failure : first;
      suppress(first, failure);
    }
    return first;
  }

  /** Leaves segments, running their cleanups, until {@code stop} is the machine's current one. */
  public final @Nullable Object unwind(Machine machine, Segment stop) throws Exception {
    while (machine.segment != stop) {
      Delimiter left = machine.leave();
      if (left instanceof RunningCleanup interrupted
          && interrupted.overrides(machine, stop)
          && !isSuspension()) {
        return interrupted.onReturn(machine, null);
      }
      Node cleanup = cleanupOf(left);
      if (cleanup != null) {
        boolean collects = isFinal() || (failure() != null && !left.replacesFailure());
        RunningCleanup.begin(machine, this, stop, collects);
        return cleanup;
      }
    }
    return arrive(machine);
  }
}

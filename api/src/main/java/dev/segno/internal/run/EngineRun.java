package dev.segno.internal.run;

import dev.segno.ContinuationViolation;
import dev.segno.core.Exit;
import dev.segno.core.Slice;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The machine of a paused engine. */
public final class EngineRun extends Run {
  /** A paused run, as something that can be gone on from again and again. */
  public static final class Checkpoint {
    private final AtomicReference<@Nullable EngineRun> untouched;
    private final @Nullable Slice continuation;
    private final @Nullable Object control;
    private final Object identity;
    private volatile boolean discarded;

    private Checkpoint(EngineRun run) {
      this.untouched = new AtomicReference<>(run);
      this.continuation = run.holdsResourceOrFiber() ? null : run.wholeContinuation();
      this.control = run.control();
      this.identity = run.identity();
    }

    /** The paused run itself the first time, and after that a copy. */
    public EngineRun take() {
      EngineRun original = untouched.getAndSet(null);
      if (original != null) {
        return original;
      }
      if (discarded) {
        throw new ContinuationViolation(
            "Cannot run an engine that was discarded. Run it before discard().");
      }
      if (continuation == null) {
        throw new ContinuationViolation(
            "Cannot run a paused engine a second time while it holds an open resource or a live"
                + " fiber. Go on with the engine that its last run returned.");
      }
      EngineRun copy = new EngineRun(control);
      copy.becomeCopy(identity, continuation);
      return copy;
    }

    /** Runs the pending cleanups, unless the run has gone on or been discarded before. */
    public void discard() {
      EngineRun original = untouched.getAndSet(null);
      if (original != null) {
        discarded = true;
        original.discard();
      }
    }
  }

  public EngineRun(@Nullable Object start) {
    setControl(start);
  }

  /** Runs until the program ends or the fuel is gone, and says whether it has ended. */
  public boolean run(long fuel) {
    setFuel(fuel);
    drive(control());
    if (hasFinished() && failure() != null) {
      throw unchecked(failure());
    }
    return hasFinished();
  }

  public Checkpoint checkpoint() {
    return new Checkpoint(this);
  }

  private void discard() {
    requestCancel();
    setFuel(Long.MAX_VALUE);
    drive(control());
    Throwable report =
        failure() instanceof CancellationException cancelled
            ? Exit.combine(null, Cancellation.cleanupFailuresOf(cancelled))
            : failure();
    if (report != null) {
      throw unchecked(report);
    }
  }

  @Override
  boolean isMetered() {
    return true;
  }
}

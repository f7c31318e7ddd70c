package dev.segno.internal.generator;

import dev.segno.ContinuationViolation;
import dev.segno.core.Exit;
import dev.segno.core.Step;
import dev.segno.core.Thrown;
import dev.segno.internal.marks.MarkView;
import dev.segno.internal.run.Run;
import dev.segno.internal.task.CancelExit;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A run that stops when its fuel is gone. */
public final class EngineRun {
  /** A paused run, as something that can be gone on from again and again. */
  public static final class Checkpoint {
    private final AtomicReference<@Nullable EngineRun> untouched;
    private final Run.@Nullable Saved saved;
    private final @Nullable Object control;
    private volatile boolean discarded;

    /** Those of the main task, as it stood at the pause. */
    public final MarkView marks;

    private Checkpoint(EngineRun paused) {
      this.untouched = new AtomicReference<>(paused);
      this.marks = MarkView.of(paused.run.machine);
      this.saved = paused.run.save();
      this.control = paused.run.machine.control();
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
      if (saved == null) {
        throw new ContinuationViolation(
            "Cannot run a paused engine a second time while it holds an open resource or a live"
                + " fiber. Go on with the engine that its last run returned.");
      }
      EngineRun copy = new EngineRun(control);
      copy.run.becomeCopy(saved);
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

  private final Run run = new Run(null, true);

  public EngineRun(@Nullable Object start) {
    run.machine.setControl(start);
  }

  /** Runs until the program ends or the fuel is gone, and says whether it has ended. */
  public boolean run(long fuel) {
    drive(fuel);
    if (run.hasFinished() && run.failure() != null) {
      throw Run.unchecked(run.failure());
    }
    return run.hasFinished();
  }

  private void drive(long fuel) {
    run.machine.setFuel(fuel);
    run.drive(run.machine.control());
  }

  public @Nullable Object value() {
    return run.value();
  }

  public long fuelLeft() {
    return run.machine.fuelLeft();
  }

  public Checkpoint checkpoint() {
    return new Checkpoint(this);
  }

  private void discard() {
    run.requestCancel();
    if (!(run.machine.control() instanceof Thrown)) {
      Object next = run.machine.control();
      run.machine.setControl(new Step(machine -> next)); // A discard runs nothing but cleanups.
    }
    drive(Long.MAX_VALUE);
    Throwable report =
        run.failure() instanceof CancellationException cancelled
            ? Exit.combine(null, CancelExit.cleanupFailuresOf(cancelled))
            : run.failure();
    if (report != null) {
      throw Run.unchecked(report);
    }
  }
}

package dev.segno.internal.term.step;

import dev.segno.ControlException;
import dev.segno.internal.generator.EngineRun;
import dev.segno.internal.term.syntax.Form;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Runs a traced term one unit of fuel at a time, and hands out the states that it reports. */
public final class SteppedRun {
  private final Queue<MachineState> reported = new ArrayDeque<>();
  private final AtomicBoolean busy = new AtomicBoolean();
  private final Tracer tracer;

  /** Null once the run has ended. */
  private @Nullable EngineRun run;

  public SteppedRun(Form term) {
    tracer = new Tracer(term, reported::add);
    run = new EngineRun(tracer.compile());
  }

  /** Runs until there is a state to take, and says whether there is one. */
  public boolean advance() {
    enter();
    try {
      tracer.watch(Thread.currentThread());
      while (reported.isEmpty() && run != null) {
        EngineRun current = run;
        run = null; // A failure ends the run.
        if (current.run(1)) {
          tracer.finished(current.value());
        } else {
          run = current;
        }
      }
      return !reported.isEmpty();
    } finally {
      tracer.watch(null);
      busy.set(false);
    }
  }

  /** The state that {@link #advance} has found. */
  public MachineState take() {
    return reported.remove();
  }

  /** Ends the run, and runs its pending cleanups. */
  public void close() {
    enter();
    try {
      EngineRun unfinished = run;
      run = null;
      reported.clear();
      if (unfinished != null) {
        unfinished.checkpoint().discard();
      }
    } finally {
      busy.set(false);
    }
  }

  private void enter() {
    if (!busy.compareAndSet(false, true)) {
      throw new ControlException(
          "This Stepper is already taking a step. Use it from one thread at a time, and not from"
              + " inside its own term.");
    }
  }

  public boolean hasEnded() {
    return run == null && reported.isEmpty();
  }
}

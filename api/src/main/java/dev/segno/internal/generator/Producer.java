package dev.segno.internal.generator;

import dev.segno.ContinuationViolation;
import dev.segno.ControlException;
import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Primitive;
import dev.segno.core.Segment;
import dev.segno.core.Sequence;
import dev.segno.core.Slice;
import dev.segno.internal.LeakWatch;
import dev.segno.internal.control.Discard;
import dev.segno.internal.control.Rewinding;
import dev.segno.internal.control.Suspending;
import dev.segno.internal.control.Suspension;
import dev.segno.internal.run.Run;
import dev.segno.internal.run.Task;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The machine of a cursor or coroutine. A yield is defined as a suspension up to the root, but with
 * no wind to leave, it is enough to pause the machine as it stands, however deep it is.
 */
public final class Producer extends Run {
  private static final VarHandle BUSY;

  static {
    try {
      BUSY = MethodHandles.lookup().findVarHandle(Producer.class, "busy", boolean.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Producer.busy", e);
    }
  }

  final Outlet outlet;

  @SuppressWarnings("UnusedVariable") // Used through BUSY.
  private boolean busy;

  private boolean closing;
  private @Nullable Object output;

  /** What a yield inside a wind has taken off the machine. */
  private @Nullable Slice unwound;

  private @Nullable LeakWatch watch;
  private boolean holdsCleanup;

  public Producer(Outlet outlet) {
    this.outlet = outlet;
  }

  /** Claims the right to advance, close or copy it, which {@link #release} gives back. */
  public void acquire() {
    if (!BUSY.compareAndSet(this, false, true)) {
      throw new ControlException(
          "This "
              + outlet.owner()
              + " is already running: it was advanced or closed from inside its own body, or from"
              + " two threads at once. Use it from one place at a time.");
    }
  }

  public void release() {
    BUSY.setRelease(this, false);
  }

  /** Goes on with the result {@code input}. Says whether it has yielded; if not, it has ended. */
  public boolean advance(@Nullable Object input) {
    drive(unwound == null ? input : rewind(input));
    if (hasFinished()) {
      stopWatching();
      if (failure() != null) {
        throw unchecked(failure());
      }
      return false;
    }
    if (holdsCleanup != hasCleanupPending()) {
      updateWatch();
    }
    return true;
  }

  /** The value of the latest yield. */
  public @Nullable Object output() {
    return output;
  }

  /** Runs the pending cleanups. */
  public void close() {
    if (hasFinished()) {
      return;
    }
    closing = true;
    output = null;
    Slice left = unwound;
    unwound = null;
    // With no poll before the exit starts, no cancellation can come between it and the cleanups.
    enter(new Delimiter(Delimiter.SHIELD) {});
    advance(
        left == null ? discardAll() : new Sequence(Discard.of(left, left.outermost), discardAll()));
  }

  public Producer copy() {
    if (holdsResourceOrFiber() || (unwound != null && unwound.holdsResource())) {
      throw new ContinuationViolation(
          "Cannot copy a coroutine while it holds an open resource or a live fiber. Copy it before"
              + " they are opened, or after they have ended.");
    }
    Producer copy = new Producer(outlet);
    copy.becomeCopy(identity(), wholeContinuation());
    copy.unwound = unwound;
    copy.updateWatch();
    return copy;
  }

  boolean canPause() {
    return segment().obstacles == 1 && !closing;
  }

  Node pauseWith(@Nullable Object value) {
    output = value;
    return stop(Stop.YIELDED, null);
  }

  @Nullable Object unwindAndPause(@Nullable Object value) throws Exception {
    Slice whole = wholeContinuation();
    if (closing || whole.has(Delimiter.BOUNDARY)) {
      throw outlet.misplaced(this);
    }
    Suspension.refuseBarrier(whole, outlet);
    return new Suspending(whole) {
      @Override
      protected Segment target(Machine machine) {
        return ((Task) machine).root();
      }

      @Override
      protected @Nullable Object deliver(Machine machine) throws Exception {
        ((Producer) machine).unwound = whole;
        return ((Producer) machine).pauseWith(value);
      }
    }.unwind(this, root());
  }

  private Node rewind(@Nullable Object input) {
    Slice left = unwound;
    unwound = null;
    enter(new Delimiter(Delimiter.SHIELD) {}); // Until the cleanups are back on the machine.
    return new Primitive() {
      @Override
      public @Nullable Object execute(Machine machine) {
        machine.leave();
        return Rewinding.install(machine, left, input);
      }
    };
  }

  private boolean hasCleanupPending() {
    return segment().cleanups > 0
        || hasFibers()
        || (unwound != null && unwound.has(Delimiter.CLEANUP));
  }

  private void updateWatch() {
    holdsCleanup = hasCleanupPending();
    if (watch != null) {
      watch.setPending(holdsCleanup);
    } else if (holdsCleanup) {
      String warning =
          "A "
              + outlet.owner()
              + " from "
              + LeakWatch.authorOf(outlet.body)
              + " was dropped with a cleanup pending, which will never run. Read it to its end, or"
              + " close its cursor, stream or coroutine with try-with-resources.";
      watch = new LeakWatch(this, () -> warning);
    }
  }

  private void stopWatching() {
    output = null;
    if (watch != null) {
      watch.stop();
      watch = null;
    }
  }
}

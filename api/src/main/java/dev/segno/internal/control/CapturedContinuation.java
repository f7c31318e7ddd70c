package dev.segno.internal.control;

import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Frame;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.support.LeakWarning;
import dev.segno.internal.support.NamedKey;
import org.jspecify.annotations.Nullable;

/** A composable continuation, and the ownership of the cleanups in it. */
public final class CapturedContinuation extends Slice {
  // Its fate is a number, since storing a reference costs the collector's barrier.
  private static final byte PENDING = 0;
  private static final byte RESUMED = 1;
  private static final byte DISCARDED = 2;

  /** What it was captured up to, for messages. */
  public final NamedKey origin;

  /** The prompt or handler that every resumption runs under. */
  private final @Nullable Delimiter wrapper;

  /** The wrapper, if it holds no other delimiter and no mark. */
  public final @Nullable Delimiter soleDelimiter;

  /** Guarded by this object if there are cleanups; otherwise nothing depends on who wins a race. */
  private byte fate;

  /** Present if the cleanups are this continuation's to run, because the original was left. */
  private @Nullable LeakWarning watch;

  public CapturedContinuation(
      Machine machine, Segment stop, NamedKey origin, @Nullable Delimiter wrapper) {
    super(machine, stop, true);
    this.origin = origin;
    this.wrapper = wrapper;
    soleDelimiter = outermost == null && marks == null && watched == null ? wrapper : null;
    refuseBarrier(this, origin);
  }

  /** One that holds only {@code frames}, which are on no machine. */
  public CapturedContinuation(Frame frames, NamedKey origin, @Nullable Delimiter wrapper) {
    super(frames);
    this.origin = origin;
    this.wrapper = wrapper;
    soleDelimiter = wrapper;
  }

  public static void refuseBarrier(Slice slice, NamedKey origin) {
    if (slice.has(Delimiter.BARRIER)) {
      throw PublicTypes.violation(
          origin,
          "Cannot capture the continuation up to "
              + origin
              + ": a barrier lies in between. Move the prompt or handler inside Control.barrier,"
              + " or only abort across it.");
    }
  }

  public boolean resumesUnder(Key tag) {
    return wrapper != null && wrapper.handles(tag);
  }

  /** Takes the cleanups from the running continuation, which is about to be left. */
  public void takeOver(Object receiver) {
    if (has(Delimiter.RESOURCE | Delimiter.CANCELLABLE)) {
      for (Piece piece = outermost; piece != null; piece = piece.inner()) {
        piece.delimiter().suspended();
      }
    }
    if (has(Delimiter.CLEANUP)) {
      NamedKey where = origin;
      String author = LeakWarning.authorOf(receiver);
      watch =
          new LeakWarning(
              this,
              () ->
                  "A continuation of "
                      + where
                      + ", received in "
                      + author
                      + ", was dropped with a cleanup pending, which will never run. Resume it or"
                      + " run its discard().");
    }
  }

  /** Makes the code that runs next answer for the cleanups, until it resumes or returns. */
  public void guard(Machine machine) {
    if (has(Delimiter.CLEANUP | Delimiter.SHIELD)) {
      machine.closeSeams();
      machine.enter(new Owner());
    }
  }

  /** Composes this continuation with the machine's, and goes on with the result {@code next}. */
  public @Nullable Object resume(Machine machine, @Nullable Object next) {
    if (has(Delimiter.CLEANUP)) {
      claim();
    } else {
      markResumed();
    }
    if (wrapper != null) {
      machine.closeSeams();
      if (!isDirectlyInside(machine, wrapper)) {
        if (outermost == null) {
          machine.watch(watched);
          machine.enter(wrapper, frames, marks);
          return next;
        }
        machine.enter(wrapper);
      }
    }
    return WindReentry.install(machine, this, outermost, next);
  }

  /** Enough for one that has no cleanups, such as one with a {@link #soleDelimiter}. */
  public void markResumed() {
    if (fate != RESUMED) {
      refuseIfDiscarded();
      fate = RESUMED;
    }
  }

  /** Whether entering the prompt {@code wrapper} again would change nothing. */
  private static boolean isDirectlyInside(Machine machine, Delimiter wrapper) {
    return machine.segment().delimiter == wrapper
        && machine.frames() == Frame.END
        && wrapper instanceof Prompt prompt
        && prompt.stays;
  }

  private synchronized void claim() {
    refuseIfDiscarded();
    Resource.claimAll(this, origin);
    settle(RESUMED);
  }

  private void refuseIfDiscarded() {
    if (fate == DISCARDED) {
      throw PublicTypes.violation(
          origin,
          "Cannot resume the continuation of "
              + origin
              + ": it was discarded. Resume it before discard(), and before its receiver fails or"
              + " aborts.");
    }
  }

  /** Runs the pending cleanups, unless it was resumed or discarded before. */
  public @Nullable Object discard(Machine machine) throws Exception {
    return markDiscarded() && watch != null
        ? DiscardExit.run(machine, this, outermost, wrapper)
        : null;
  }

  synchronized boolean markDiscarded() {
    if (fate != PENDING) {
      return false;
    }
    settle(DISCARDED);
    return true;
  }

  private void settle(byte newFate) {
    if (fate == PENDING && watch != null) {
      watch.stop();
    }
    fate = newFate;
  }

  /**
   * Lies around the receiver. If a cleanup was running when it was suspended, the receiver stands
   * in for it, and is shielded too. Once spent it is only a seam, so a tail resume takes no space.
   */
  private final class Owner extends Delimiter {
    Owner() {
      super(
          TRANSPARENT
              | HEAVY
              | (has(CLEANUP) ? EXTENT | CLEANUP : 0)
              | (CapturedContinuation.this.traits & SHIELD));
    }

    @Override
    public boolean isSpent() {
      return fate != PENDING;
    }

    @Override
    public @Nullable Piece setAside() {
      return fate == PENDING ? outermost : null;
    }

    @Override
    public @Nullable Node onExit(Exit exit) {
      if (isSpent() || !is(CLEANUP)) {
        return null;
      }
      return PrimitiveExpr.of(machine -> discard(machine));
    }
  }
}

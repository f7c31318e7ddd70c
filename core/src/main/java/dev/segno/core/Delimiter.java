package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * What lies between two segments: a prompt, a handler, a wind, a cleanup, a barrier. The machine
 * knows them only by their traits and hooks.
 */
public abstract class Delimiter {
  /** The frames on its two sides are one frame as far as marks go. */
  public static final int TRANSPARENT = 1;

  /** It has code to run when a continuation is suspended and resumed: a wind. */
  public static final int WIND = 1 << 1;

  /** A continuation may not be composed or re-entered across it. */
  public static final int BARRIER = 1 << 2;

  /** It starts an initial continuation: lookups stop here. */
  public static final int BOUNDARY = 1 << 3;

  /** On a boundary: lookups of effects go on beyond it. */
  public static final int PERMEABLE = 1 << 4;

  /** A jump has to tell whether it leaves or enters this very delimiter. */
  public static final int EXTENT = 1 << 5;

  /** It has a cleanup that must not be lost. */
  public static final int CLEANUP = 1 << 6;

  /** It needs {@link #captured} or {@link #reinstated} to be called. */
  public static final int RELOCATED = 1 << 7;

  /** Cancellation from outside it waits until it has been left. */
  public static final int SHIELD = 1 << 8;

  /** It hides some of the effect handlers outside it: see {@link #nextVisible}. */
  public static final int MASK = 1 << 9;

  /** It may be the target of a cancellation. */
  public static final int CANCELLABLE = 1 << 10;

  /** It can be entered only while something it holds is still there. */
  public static final int RESOURCE = 1 << 11;

  /** It keeps a captured continuation alive, and so counts as several frames of depth. */
  public static final int HEAVY = 1 << 12;

  /** Joins a composed continuation to the frames that it was applied on. */
  static final Delimiter SEAM =
      new Delimiter(TRANSPARENT) {
        @Override
        public boolean isSpent() {
          return true;
        }
      };

  public final int traits;

  protected Delimiter(int traits) {
    this.traits = traits;
  }

  public final boolean is(int anyOfTraits) {
    return (traits & anyOfTraits) != 0;
  }

  /** What all copies of one scope have in common. */
  public Object identity() {
    return this;
  }

  /** Whether a lookup of this prompt or effect key stops here. */
  public boolean handles(Key key) {
    return false;
  }

  /** Receives the value of the segment inside, after this delimiter was left. */
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) throws Exception {
    return Node.result(value);
  }

  /** The code to run, just outside this delimiter, before {@code exit} goes on. */
  public @Nullable Node onExit(Exit exit) {
    return null;
  }

  /** Whether a failure of {@link #onExit}'s code replaces one that is on its way out. */
  public boolean replacesFailure() {
    return is(WIND);
  }

  /** For a wind: the code to run, just outside it, before it is entered again. */
  public @Nullable Node onReentry() {
    return null;
  }

  /** For a transparent delimiter: whether it has no more work, and can be dropped. */
  public boolean isSpent() {
    return false;
  }

  /** On a copy made by {@link #captured}: called when the original is left by a suspension. */
  public void suspended() {}

  /** Whether it holds something that two continuations cannot both own. */
  public boolean holdsResource() {
    return false;
  }

  /**
   * The part of a continuation that it keeps off the machine, and whose cleanups it answers for.
   */
  public Slice.@Nullable Piece setAside() {
    return null;
  }

  /** What a composable continuation keeps in place of this delimiter. */
  public Delimiter captured() {
    return this;
  }

  /** On a copy made by {@link #captured}: takes over what a wind has changed since. */
  public void catchUpWith(Delimiter original) {}

  /** What to enter in place of this delimiter, on top of the machine's continuation. */
  public Delimiter reinstated(Machine machine) {
    return this;
  }

  /** For a mask that lies in {@code own}: the next segment in which effects are looked up. */
  public @Nullable Segment nextVisible(Segment own) {
    return own.outer;
  }

  /** What a stepper shows for this delimiter. */
  @Override
  public String toString() {
    if (is(WIND)) {
      return "wind";
    }
    if (is(BARRIER)) {
      return "barrier";
    }
    return is(CLEANUP) ? "cleanup" : "#<expr>";
  }
}

package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * What lies between two segments of a continuation: a prompt, a handler, a wind, a cleanup or a
 * barrier. The machine knows a delimiter only by its traits, and calls its hooks at these moments:
 *
 * <pre>
 * what happens to the code inside           hook            called with the machine
 * it returns a value                        onReturn        just outside the delimiter
 * an exit passes through                    onExit          just outside the delimiter
 * it is captured                            captured        unchanged; gives the copy to keep
 * it is left by that capture                suspended       unchanged; called on the copy
 * the capture is put back                   reinstated      just outside; gives what to enter
 * a wind is put back                        onReentry       just outside the wind
 * a prompt or an effect is looked up        handles, nextVisible
 * </pre>
 *
 * <p>A delimiter is shared by all the continuations that hold it. One that has state of its own is
 * {@link #RELOCATED}, and so can give each of them a copy. {@code docs/architecture.md} has a table
 * of the delimiters and their traits.
 */
public abstract class Delimiter {
  /** For marks, the frames on the two sides of the delimiter count as one frame. */
  public static final int TRANSPARENT = 1;

  /** The delimiter is a wind: it has code to run at each suspension and resumption. */
  public static final int WIND = 1 << 1;

  /** A continuation may not be composed or re-entered across the delimiter. */
  public static final int BARRIER = 1 << 2;

  /** The delimiter starts a task or a {@code Lazy}, so lookups stop there. */
  public static final int BOUNDARY = 1 << 3;

  /** On a boundary: lookups of effects go on beyond it. */
  public static final int PERMEABLE = 1 << 4;

  /** A jump has to tell whether it leaves, enters or stays inside this very delimiter. */
  public static final int EXTENT = 1 << 5;

  /** The delimiter has a cleanup that must not be lost. */
  public static final int CLEANUP = 1 << 6;

  /** The delimiter needs {@link #captured} and {@link #reinstated} to be called. */
  public static final int RELOCATED = 1 << 7;

  /** A cancellation from outside waits until the delimiter has been left. */
  public static final int SHIELD = 1 << 8;

  /** The delimiter hides some of the effect handlers outside it: see {@link #nextVisible}. */
  public static final int MASK = 1 << 9;

  /** The delimiter lies around the body of a timeout, and a cancellation may stop there. */
  public static final int CANCELLABLE = 1 << 10;

  /** The delimiter holds something that only one running continuation may use at a time. */
  public static final int RESOURCE = 1 << 11;

  /** The delimiter keeps a captured continuation alive, and so counts as several frames. */
  public static final int HEAVY = 1 << 12;

  /** On a shield: code inside may lift it, as it is an acquisition or a block and not a cleanup. */
  public static final int LIFTABLE = 1 << 13;

  /** The delimiter lifts the nearest shield outside it, if that is {@link #LIFTABLE}. */
  public static final int LIFTS = 1 << 14;

  /** Joins a composed continuation to the frames that it was applied on. */
  static final Delimiter SEAM =
      new Delimiter(TRANSPARENT) {
        @Override
        public boolean isSpent() {
          return true;
        }
      };

  private static final Delimiter PLAIN = new Delimiter(0) {};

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

  /** What {@link DetachedMarks} keeps in place of this delimiter. It must refer to no code. */
  public Delimiter detached() {
    return is(TRANSPARENT) ? SEAM : PLAIN;
  }

  /** For a mask that lies in {@code own}: the next segment in which effects are looked up. */
  public @Nullable Segment nextVisible(Segment own) {
    return own.outer;
  }

  /** What identifies the code that {@link #onReturn} runs: see {@link Node#code}. */
  public @Nullable Object code() {
    return getClass();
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

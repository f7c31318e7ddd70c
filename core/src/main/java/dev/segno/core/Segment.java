package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** A link of the metacontinuation: a delimiter, and the frames outside it up to the next one. */
public final class Segment implements Link<Segment> {
  private static final int OBSTACLE = Delimiter.WIND | Delimiter.BARRIER | Delimiter.BOUNDARY;
  private static final int GUARD = Delimiter.SHIELD | Delimiter.LIFTS | Delimiter.CANCELLABLE;

  /** Among the traits: some frame from here out has a mark. */
  private static final int MARKED = 1 << 30;

  private static final int HEAVY_DEPTH = 5;

  public final Delimiter delimiter;
  public final Frame frames;
  public final @Nullable MarkFrame marks;
  public final @Nullable Segment outer;

  /** The frames and delimiters from here out. It grows with every segment. */
  public final long depth;

  /** How many winds, barriers and boundaries lie from here out. */
  public final int obstacles;

  /** How many cleanups lie from here out. */
  public final int cleanups;

  /** The traits of all delimiters from here out. */
  public final int traits;

  /** The nearest segment from here out whose delimiter has a say in cancellation, if any. */
  public final @Nullable Segment guard;

  private @Nullable LookupCache cache;

  public Segment(
      Delimiter delimiter, Frame frames, @Nullable MarkFrame marks, @Nullable Segment outer) {
    this.delimiter = delimiter;
    this.frames = frames;
    this.marks = marks;
    this.outer = outer;
    this.depth =
        (outer == null ? 0 : outer.depth)
            + frames.depth
            + (delimiter.is(Delimiter.HEAVY) ? HEAVY_DEPTH : 1);
    this.obstacles = (outer == null ? 0 : outer.obstacles) + (delimiter.is(OBSTACLE) ? 1 : 0);
    this.cleanups =
        (outer == null ? 0 : outer.cleanups) + (delimiter.is(Delimiter.CLEANUP) ? 1 : 0);
    this.traits =
        (outer == null ? 0 : outer.traits) | delimiter.traits | (marks == null ? 0 : MARKED);
    this.guard = delimiter.is(GUARD) ? this : outer == null ? null : outer.guard;
  }

  /**
   * The nearest shield from here out that belongs to {@code machine}, and is neither spent nor
   * lifted.
   */
  public @Nullable Segment shield(Machine machine) {
    boolean lifted = false;
    for (Segment next = guard; next != null && machine.owns(next); next = next.outer.guard) {
      Delimiter found = next.delimiter;
      if (found.is(Delimiter.LIFTS) || (lifted && found.is(Delimiter.LIFTABLE))) {
        lifted = found.is(Delimiter.LIFTS);
      } else if (found.is(Delimiter.SHIELD) && !found.isSpent()) {
        return next;
      }
    }
    return null;
  }

  /** Whether any frame from here out has a mark. If not, a lookup of a mark need not start. */
  public boolean hasMarks() {
    return (traits & MARKED) != 0;
  }

  /** The nearest segment whose delimiter handles {@code key}, or whose frames have it as a mark. */
  public @Nullable Segment find(Key key) {
    return has(key) ? this : (Segment) Lookup.find(this, key);
  }

  @Override
  public boolean has(Key key) {
    if (!key.isOnFrames()) {
      return delimiter.handles(key);
    }
    if (key == InstalledHandler.KEY && delimiter instanceof RunningHandler) {
      return true;
    }
    return !delimiter.is(Delimiter.BOUNDARY) && MarkFrame.find(marks, key) != null;
  }

  @Override
  public @Nullable Segment following(Key key) {
    if (!delimiter.is(Delimiter.BOUNDARY | Delimiter.MASK)) {
      return outer;
    }
    if (delimiter.is(Delimiter.MASK)) {
      return key.kind == Key.Kind.EFFECT ? delimiter.nextVisible(this) : outer;
    }
    return key.kind == Key.Kind.EFFECT && delimiter.is(Delimiter.PERMEABLE) ? outer : null;
  }

  @Override
  public KeyMap ownBindings() {
    return delimiter.is(Delimiter.BOUNDARY) ? KeyMap.EMPTY : Lookup.bindings(marks);
  }

  @Override
  public @Nullable LookupCache cache() {
    return cache;
  }

  @Override
  public void setCache(LookupCache newCache) {
    cache = newCache;
  }
}

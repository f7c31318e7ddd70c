package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * The marks of one frame. Setting a mark in tail position replaces this frame rather than adding
 * one. The mark frames of a segment form a list of their own, which lookups follow.
 */
public final class MarkFrame extends Frame implements Link<MarkFrame> {
  /** The next mark frame of this segment. */
  public final @Nullable MarkFrame outer;

  // The latest mark is kept apart, since most frames have just one.
  private final Key key;
  private final @Nullable Object value;
  private final @Nullable KeyMap earlier;

  private @Nullable LookupCache cache;

  MarkFrame(Frame next, @Nullable MarkFrame outer, Key key, @Nullable Object value) {
    super(next);
    this.outer = outer;
    this.key = key;
    this.value = value;
    this.earlier = null;
  }

  // Keys and handlers pile up in tail position, so they count toward the depth limit.
  private MarkFrame(MarkFrame replaced, KeyMap earlier, Key key, @Nullable Object value) {
    super(
        replaced.next,
        1
            + earlier.size()
            + InstalledHandler.count(
                key == InstalledHandler.KEY ? value : earlier.get(InstalledHandler.KEY)));
    this.outer = replaced.outer;
    this.key = key;
    this.value = value;
    this.earlier = earlier;
  }

  /** The nearest frame from {@code start} that has {@code key}. */
  public static @Nullable MarkFrame find(@Nullable MarkFrame start, Key key) {
    if (start == null || start.key == key) {
      return start;
    }
    LookupCache.Entry known = LookupCache.get(start.cache, key);
    return (MarkFrame) (known != null ? known.answer() : Lookup.find(start, key));
  }

  /**
   * The nearest value of {@code key} on {@code marks} or in the segments from {@code segment} out
   * to {@code stop}, which is left out; or {@link Key#ABSENT}.
   */
  public static @Nullable Object first(
      Key key, @Nullable MarkFrame marks, @Nullable Segment segment, @Nullable Segment stop) {
    MarkFrame found = find(marks, key);
    if (found == null) {
      Segment holder = segment == null || !segment.hasMarks() ? null : segment.find(key);
      if (holder == null || (stop != null && holder.depth <= stop.depth)) {
        return Key.ABSENT;
      }
      found = find(holder.marks, key);
    }
    return found.get(key);
  }

  /** The nearest value of {@code wanted} if that takes no search, or else {@link Key#ABSENT}. */
  @Nullable Object known(Key wanted) {
    if (key == wanted) {
      return value;
    }
    LookupCache answers = cache;
    if (answers != null && answers.latestKey == wanted) {
      return answers.latestValue;
    }
    return earlier == null ? Key.ABSENT : earlier.get(wanted);
  }

  /** The value of {@code wanted} on this frame, or {@link Key#ABSENT}. */
  public @Nullable Object get(Key wanted) {
    if (key == wanted) {
      return value;
    }
    if (earlier == null) {
      return Key.ABSENT;
    }
    Object found = earlier.get(wanted);
    return found == Key.ABSENT
            && wanted.kind == Key.Kind.PARAMETER
            && earlier.get(Snapshot.KEY) instanceof Snapshot snapshot
        ? snapshot.valueOf(wanted)
        : found;
  }

  /** Every mark of this frame. */
  public KeyMap all() {
    return (earlier == null ? KeyMap.EMPTY : earlier).put(key, value);
  }

  MarkFrame with(Key newKey, @Nullable Object newValue) {
    if (newKey != key) {
      return new MarkFrame(this, all(), newKey, newValue);
    }
    return earlier == null && key != InstalledHandler.KEY
        ? new MarkFrame(next, outer, key, newValue)
        : new MarkFrame(this, earlier == null ? KeyMap.EMPTY : earlier, key, newValue);
  }

  /** This frame with {@code snapshot} in place of its parameter bindings. */
  MarkFrame with(Snapshot snapshot) {
    KeyMap kept = all().filter(other -> other.kind != Key.Kind.PARAMETER);
    return new MarkFrame(this, kept.put(Snapshot.KEY, snapshot), Snapshot.KEY, snapshot);
  }

  /** The same marks on other frames, without the exception handlers, which refer to frames. */
  MarkFrame detached(Frame newNext, @Nullable MarkFrame newOuter) {
    Object kept = key == InstalledHandler.KEY ? null : value;
    MarkFrame copy = new MarkFrame(newNext, newOuter, key, kept);
    if (earlier == null) {
      return copy;
    }
    boolean hasHandler = earlier.get(InstalledHandler.KEY) != Key.ABSENT;
    return new MarkFrame(
        copy, hasHandler ? earlier.put(InstalledHandler.KEY, null) : earlier, key, kept);
  }

  /** Whether this is all there is of its segment, and no handler remembers a place in it. */
  boolean isMovable() {
    return next == END && InstalledHandler.count(get(InstalledHandler.KEY)) == 0;
  }

  @Override
  public @Nullable Object resume(Machine machine, @Nullable Object returned) {
    machine.restore(next, outer);
    return Node.result(returned);
  }

  @Override
  public boolean has(Key wanted) {
    return get(wanted) != Key.ABSENT;
  }

  @Override
  public @Nullable MarkFrame following(Key wanted) {
    return outer;
  }

  @Override
  public KeyMap ownBindings() {
    KeyMap own = all().filter(other -> other.kind == Key.Kind.PARAMETER);
    return get(Snapshot.KEY) instanceof Snapshot snapshot ? snapshot.bindings.putAll(own) : own;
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

package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** All the parameter bindings of some moment. As a context, it is the caller of a new fiber. */
public final class Snapshot extends Context {
  /**
   * Marks a frame that hides the bindings outside it. In a map, it says that nothing is missing.
   */
  static final Key KEY = new Key(Key.Kind.MARK);

  /** Under this key, lookup caches keep the map of all bindings. */
  static final Key ALL = new Key(Key.Kind.PARAMETER);

  private static final KeyMap NOTHING = KeyMap.EMPTY.put(KEY, null);

  public static final Snapshot EMPTY = new Snapshot(NOTHING, null);

  final KeyMap bindings;

  private Snapshot(KeyMap bindings, @Nullable KeyMap watched) {
    this.bindings = bindings;
    this.watched = watched;
    this.marks = asFrame(Frame.END, null);
  }

  static Snapshot of(Context start) {
    KeyMap bindings = KeyMap.EMPTY;
    KeyMap watched = null;
    for (Context context = start; context != null; context = context.caller) {
      if (context.watched != null) {
        watched = watched == null ? context.watched : watched.putAll(context.watched);
      }
      if (context instanceof Snapshot inherited) {
        return bindings.size() == 0
            ? inherited
            : new Snapshot(overlay(inherited.bindings, bindings), watched);
      }
      if (context.marks != null) {
        bindings = overlay(Lookup.bindings(context.marks), bindings);
      }
      if (context.segment != null && context.segment.hasMarks()) {
        bindings = overlay(Lookup.bindings(context.segment), bindings);
      }
    }
    return bindings.size() == 0 ? EMPTY : new Snapshot(overlay(NOTHING, bindings), watched);
  }

  static KeyMap overlay(KeyMap outer, KeyMap inner) {
    return inner.get(KEY) == Key.ABSENT ? outer.putAll(inner) : inner;
  }

  public Snapshot with(Key key, @Nullable Object value) {
    return new Snapshot(bindings.put(key, value), watched);
  }

  /** Whether {@code other} has the very same bindings and watched keys. */
  public boolean isLike(Snapshot other) {
    return watched == other.watched
        && bindings.size() == other.bindings.size()
        && bindings.filter(key -> bindings.get(key) != other.bindings.get(key)).size() == 0;
  }

  /** Counts the bindings, and shows no value: values may be secrets. */
  public String describe() {
    int count = bindings.filter(key -> key != KEY).size();
    return "parameterization of " + count + (count == 1 ? " binding" : " bindings");
  }

  @Nullable Object valueOf(Key key) {
    Object value = bindings.get(key);
    return value == Key.ABSENT ? Key.UNBOUND : value;
  }

  MarkFrame asFrame(Frame next, @Nullable MarkFrame outer) {
    return new MarkFrame(next, outer, KEY, this).with(this);
  }

  @Override
  public String toString() {
    return "parameterization";
  }
}

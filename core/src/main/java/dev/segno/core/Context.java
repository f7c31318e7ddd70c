package dev.segno.core;

import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/**
 * The part of a continuation that lookups read. A machine is one; so is a thread that runs no
 * program, which lets plain Java bind parameters in the same way.
 */
public class Context {
  /** The innermost mark frame of the current segment. */
  @Nullable MarkFrame marks;

  /** The metacontinuation; null only outside a machine. */
  Segment segment;

  /** Where parameters that are not bound here come from. */
  @Nullable Context caller;

  /** The keys whose bindings the host has asked to hear about. */
  @Nullable KeyMap watched;

  Context() {}

  public final @Nullable MarkFrame marks() {
    return marks;
  }

  public final Segment segment() {
    return segment;
  }

  public final @Nullable KeyMap watched() {
    return watched;
  }

  /** Replaces the watched keys. Whatever brings back a binding has to watch its key again. */
  public final void setWatched(@Nullable KeyMap keys) {
    watched = keys;
  }

  /** The nearest value of {@code key} in this context alone, or {@link Key#ABSENT}. */
  public final @Nullable Object mark(Key key) {
    Object known = marks == null ? Key.ABSENT : marks.known(key);
    return known != Key.ABSENT ? known : MarkFrame.first(key, marks, segment, null);
  }

  /** The nearest value of a parameter, here or in a caller, or {@link Key#UNBOUND}. */
  public final @Nullable Object binding(Key key) {
    Object known = marks == null ? Key.ABSENT : marks.known(key);
    return known != Key.ABSENT ? known : searchBinding(key);
  }

  private @Nullable Object searchBinding(Key key) {
    for (Context context = this; context != null; context = context.caller) {
      Object value = context.mark(key);
      if (value != Key.ABSENT) {
        return value;
      }
    }
    return Key.UNBOUND;
  }

  /** Every binding that is visible here. */
  public final Snapshot snapshot() {
    return Snapshot.of(this);
  }

  /** Binds a parameter for Java code, which must pass the result to {@link #unbind} at its end. */
  public final @Nullable MarkFrame bind(Key key, @Nullable Object value) {
    MarkFrame before = marks;
    marks = new MarkFrame(Frame.END, before, key, value);
    return before;
  }

  /** As {@link #bind(Key, Object)}, for exactly the bindings of {@code snapshot}. */
  public final @Nullable MarkFrame bind(Snapshot snapshot) {
    MarkFrame before = marks;
    marks = snapshot.asFrame(Frame.END, before);
    return before;
  }

  @SuppressWarnings("ReachabilityFenceUsage") // The callers have the finally block.
  public final void unbind(@Nullable MarkFrame before) {
    marks = before;
    // A thread's own context is held only weakly, and had to live for as long as the binding.
    Reference.reachabilityFence(this);
  }
}

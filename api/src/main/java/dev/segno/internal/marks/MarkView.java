package dev.segno.internal.marks;

import dev.segno.core.Context;
import dev.segno.core.DetachedMarks;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import dev.segno.core.Snapshot;
import dev.segno.internal.expr.Casts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The marks of a continuation, from its innermost frame out to a prompt or a boundary. */
public final class MarkView {
  public static final MarkView EMPTY =
      new MarkView(null, DetachedMarks.NOTHING, null, Snapshot.EMPTY);

  private final @Nullable MarkFrame marks;
  private final Segment segment;

  /** The segment whose delimiter ends the view, or null for the nearest boundary. */
  private final @Nullable Segment stop;

  /** The bindings from beyond the boundary: those of a fiber's parent or of a run's caller. */
  private final Snapshot inherited;

  private MarkView(
      @Nullable MarkFrame marks, Segment segment, @Nullable Segment stop, Snapshot inherited) {
    this.marks = marks;
    this.segment = segment;
    this.stop = stop;
    this.inherited = inherited;
  }

  /**
   * The marks of a machine, which another thread may be running. Frames and segments never change,
   * so the worst that a race can do is to pair one segment with the marks of its neighbour.
   */
  public static MarkView of(Machine machine) {
    Segment innermost = machine.segment();
    MarkFrame marks = machine.marks();
    Context caller = machine.caller();
    Snapshot inherited = caller == null ? Snapshot.EMPTY : caller.snapshot();
    return innermost != null && machine.owns(innermost)
        ? new MarkView(marks, innermost, null, inherited)
        : new MarkView(null, DetachedMarks.NOTHING, null, inherited);
  }

  public static MarkView of(Slice slice) {
    return new MarkView(slice.marks, slice.asSegments(DetachedMarks.NOTHING), null, Snapshot.EMPTY);
  }

  /** All the marks out to the boundary, in a view that keeps no other frame alive. */
  MarkView detached() {
    return new MarkView(DetachedMarks.of(marks), DetachedMarks.of(segment), null, inherited);
  }

  /**
   * The value of a parameter, or {@link Key#UNBOUND}. Like every such lookup, it passes prompts.
   */
  public @Nullable Object binding(Key key) {
    Object own = MarkFrame.first(key, marks, segment, null);
    return own != Key.ABSENT ? own : inherited.binding(key);
  }

  /** A mark as the API gives it. */
  public static <V> Optional<V> optional(@Nullable Object mark) {
    return mark == Key.ABSENT ? Optional.empty() : Optional.ofNullable(Casts.<V>typed(mark));
  }

  public boolean hasPrompt(Key tag) {
    return isInView(segment.find(tag));
  }

  public MarkView upTo(Key tag) {
    Segment prompt = segment.find(tag);
    return isInView(prompt) ? new MarkView(marks, segment, prompt, inherited) : this;
  }

  /** The innermost mark for {@code key}, or {@link Key#ABSENT}. */
  public @Nullable Object first(Key key) {
    return MarkFrame.first(key, marks, segment, stop);
  }

  public <V extends @Nullable Object> List<V> all(Key key) {
    List<V> values = new ArrayList<>();
    for (MarkWalk walk = walk(); walk.advance(); ) {
      Object value = walk.get(key);
      if (value != Key.ABSENT) {
        values.add(Casts.typed(value));
      }
    }
    return Collections.unmodifiableList(values);
  }

  public MarkWalk walk() {
    return new MarkWalk(marks, segment, stop);
  }

  private boolean isInView(@Nullable Segment found) {
    return found != null && (stop == null || found.depth > stop.depth);
  }
}

package dev.segno.internal.marks;

import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.Key;
import dev.segno.core.KeyMap;
import dev.segno.core.MarkFrame;
import dev.segno.core.Segment;
import org.jspecify.annotations.Nullable;

/** Visits the marked frames of a continuation, showing a frame that lies across seams as one. */
public final class MarkWalk {
  private final @Nullable Segment stop;
  private @Nullable MarkFrame upcoming;
  private Segment segment;

  private @Nullable MarkFrame current;
  private @Nullable KeyMap merged;

  MarkWalk(@Nullable MarkFrame marks, Segment segment, @Nullable Segment stop) {
    this.upcoming = marks;
    this.segment = segment;
    this.stop = stop;
  }

  /** Moves to the next marked frame, if there is one. */
  public boolean advance() {
    while (upcoming == null) {
      if (segment == stop || segment.delimiter.is(Delimiter.BOUNDARY)) {
        return false;
      }
      upcoming = segment.marks;
      segment = segment.outer;
    }
    current = upcoming;
    merged = null;
    upcoming = current.outer;
    Frame below = current.next;
    while (below == Frame.END && segment.delimiter.is(Delimiter.TRANSPARENT)) {
      below = segment.frames;
      upcoming = segment.marks;
      segment = segment.outer;
      if (below instanceof MarkFrame outerPart) {
        merged = outerPart.all().putAll(marks());
        upcoming = outerPart.outer;
        below = outerPart.next;
      }
    }
    return true;
  }

  /** The mark for {@code key} on this frame, or {@link Key#ABSENT}. */
  public @Nullable Object get(Key key) {
    return merged == null ? current.get(key) : merged.get(key);
  }

  public KeyMap marks() {
    return merged == null ? current.all() : merged;
  }
}

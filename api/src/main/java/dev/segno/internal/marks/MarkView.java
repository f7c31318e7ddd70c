package dev.segno.internal.marks;

import dev.segno.core.Context;
import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.Key;
import dev.segno.core.MarkFrame;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import dev.segno.internal.expr.Casts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The marks of a continuation, from its innermost frame out to a prompt or a boundary. */
public final class MarkView {
  private static final Segment END =
      new Segment(new Delimiter(Delimiter.BOUNDARY) {}, Frame.END, null, null);

  private final @Nullable MarkFrame marks;
  private final Segment segment;

  /** The segment whose delimiter ends the view, or null for the nearest boundary. */
  private final @Nullable Segment stop;

  private MarkView(@Nullable MarkFrame marks, Segment segment, @Nullable Segment stop) {
    this.marks = marks;
    this.segment = segment;
    this.stop = stop;
  }

  public static MarkView of(Context context) {
    return new MarkView(context.marks(), context.segment(), null);
  }

  public static MarkView of(Slice slice) {
    return new MarkView(slice.marks, slice.asSegments(END), null);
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
    return isInView(prompt) ? new MarkView(marks, segment, prompt) : this;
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

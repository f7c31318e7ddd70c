package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * Where in a continuation an exception handler was found: on {@code frame}, which lies in the
 * segment just inside {@code segment}.
 */
record HandlerPlace(InstalledHandler installed, MarkFrame frame, Segment segment) {
  /** The innermost current handler. */
  static @Nullable HandlerPlace first(Context context) {
    return search(context.marks, context.segment);
  }

  /** The place of {@code wanted} among the current handlers. */
  static @Nullable HandlerPlace of(InstalledHandler wanted, Context context) {
    HandlerPlace place = first(context);
    while (place != null && place.installed != wanted) {
      place = place.next();
    }
    return place;
  }

  /** The next handler out. */
  @Nullable HandlerPlace next() {
    return installed.previous != null
        ? new HandlerPlace(installed.previous, frame, segment)
        : search(frame.outer, segment);
  }

  private static @Nullable HandlerPlace search(@Nullable MarkFrame start, Segment outside) {
    MarkFrame marks = start;
    Segment segment = outside;
    while (true) {
      MarkFrame frame = MarkFrame.find(marks, InstalledHandler.KEY);
      if (frame != null) {
        InstalledHandler latest = InstalledHandler.latestOn(frame);
        if (latest != null) {
          return new HandlerPlace(latest, frame, segment);
        }
        marks = frame.outer;
        continue;
      }
      Segment holder = segment.find(InstalledHandler.KEY);
      if (holder == null) {
        return null;
      }
      if (holder.delimiter instanceof RunningHandler running && running.hides) {
        return running.outerHandler;
      }
      marks = holder.marks;
      segment = holder.outer;
    }
  }
}

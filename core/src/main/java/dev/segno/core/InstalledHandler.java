package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * An exception handler as a mark. That keeps its body in tail position; the handlers of one frame
 * form a list, so that none replaces another.
 */
final class InstalledHandler {
  static final Key KEY = new Key(Key.Kind.MARK);

  final ExceptionHandler handler;
  final @Nullable InstalledHandler previous;

  // The segment as it was on entry, which is where an unwinding handler runs.
  final Frame frames;
  final @Nullable MarkFrame marks;

  private final int count;

  InstalledHandler(ExceptionHandler handler, Frame frames, @Nullable MarkFrame marks) {
    this.handler = handler;
    this.frames = frames;
    this.marks = marks;
    this.previous = frames instanceof MarkFrame marked ? latestOn(marked) : null;
    this.count = count(previous) + 1;
  }

  static @Nullable InstalledHandler latestOn(MarkFrame frame) {
    return frame.get(KEY) instanceof InstalledHandler latest ? latest : null;
  }

  /** How many handlers a frame has, given its mark for {@link #KEY}. */
  static int count(@Nullable Object mark) {
    return mark instanceof InstalledHandler latest ? latest.count : 0;
  }

  @Override
  public String toString() {
    return count == 1 ? "exception handler" : count + " exception handlers";
  }
}

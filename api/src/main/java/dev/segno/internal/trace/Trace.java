package dev.segno.internal.trace;

import dev.segno.core.Frame;
import dev.segno.core.MarkFrame;
import dev.segno.core.Segment;
import dev.segno.internal.support.Text;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The logical frames that one failure has passed so far, innermost first. */
public final class Trace {
  /** As many as the JVM keeps of its own frames. */
  private static final int MAX_FRAMES = 1024;

  private final List<StackTraceElement> elements = new ArrayList<>();
  private final @Nullable Throwable failure;

  /** The frames that the failure shows for this raise. */
  private StackTraceElement @Nullable [] shown;

  /** The depth of the handler that last caught the failure in this task. */
  public long caughtAt = Long.MAX_VALUE;

  /**
   * The trace that this one has displaced: a handler may meet a failure before it passes one on.
   */
  public @Nullable Trace displaced;

  public Trace(@Nullable Throwable failure) {
    this.failure = failure;
  }

  public boolean isOf(@Nullable Throwable other) {
    return failure == other;
  }

  public @Nullable Throwable failure() {
    return failure;
  }

  public List<StackTraceElement> elements() {
    return elements;
  }

  public Trace copy() {
    Trace copy = new Trace(failure);
    copy.elements.addAll(elements);
    copy.shown = shown;
    return copy;
  }

  /**
   * Adds what lies between the top of a continuation and {@code last}, just inside {@code stop}.
   */
  public void add(Frame top, Segment innermost, Frame last, Segment stop) {
    Frame frames = top;
    for (Segment segment = innermost; segment != stop && !isFull(); segment = segment.outer) {
      addFrames(frames, Frame.END);
      frames = segment.frames;
    }
    addFrames(frames, last);
  }

  private void addFrames(Frame top, Frame last) {
    NamedExpr.Names remaining = NamedExpr.namesOn(last);
    // A dump reads from another thread, and so may see a frame before its link has been written.
    for (Frame frame = top;
        frame != last && frame != Frame.END && frame != null && !isFull();
        frame = frame.next) {
      if (frame instanceof MarkFrame) {
        // If marks were set on the last frame since, this frame stands in its place.
        boolean replacesLast = last instanceof MarkFrame && frame.next == last.next;
        addNames(NamedExpr.namesOn(frame), replacesLast ? remaining : null);
        if (replacesLast) {
          return;
        }
      } else {
        StackTraceElement element = frame.traceElement();
        if (element != null) {
          elements.add(element);
        }
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // The end is a place in the list, not a value.
  private void addNames(NamedExpr.@Nullable Names latest, NamedExpr.@Nullable Names end) {
    for (NamedExpr.Names names = latest; names != null && names != end; names = names.earlier()) {
      elements.add(new StackTraceElement("named", Text.escape(names.latest()), null, -1));
    }
  }

  private boolean isFull() {
    return elements.size() >= MAX_FRAMES;
  }

  /** Shows these frames on the failure, as one suppressed exception however often it is raised. */
  public void attach() {
    if (shown == null || shown.length != elements.size()) {
      show(elements);
    }
  }

  /** Shows what {@link #add} and {@link #attach} would, for frames that are not being left yet. */
  public void preview(Frame top, Segment innermost, Frame last, Segment stop) {
    Trace longer = copy();
    longer.add(top, innermost, last, stop);
    if (!longer.elements.isEmpty()) {
      show(longer.elements);
    }
  }

  public boolean isShown() {
    return shown != null;
  }

  private void show(List<StackTraceElement> frames) {
    StackTraceElement[] path = frames.toArray(new StackTraceElement[0]);
    LogicalTrace.show(failure, shown, path);
    shown = path;
  }
}

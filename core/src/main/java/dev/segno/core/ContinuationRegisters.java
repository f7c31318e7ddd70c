package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * The continuation of a machine, and the ways to change it.
 *
 * <pre>
 *  frames                        segment
 *  frame -> mark -> frame -> END [prompt | frames] -> [wind | frames] -> [root]
 *            ^ marks
 * </pre>
 *
 * <p>Frames and segments never change, so a captured continuation shares the frames and copies one
 * link per segment. Composing one puts a <em>seam</em> between it and the current frames; a seam
 * with nothing but marks inside is closed again, so composition in tail position takes no space.
 */
public abstract class ContinuationRegisters extends Context {
  public final MachineHost host;

  Frame frames = Frame.END;

  ContinuationRegisters(MachineHost host, Segment start) {
    this.host = host;
    segment = start;
  }

  public final Frame frames() {
    return frames;
  }

  public final long depth() {
    return segment.depth + frames.depth;
  }

  /** Pushes a frame that was made on top of {@link #frames}. */
  public final void push(Frame frame) {
    frames = frame;
  }

  /** Starts a new segment inside {@code delimiter}. */
  public final void enter(Delimiter delimiter) {
    segment = new Segment(delimiter, frames, marks, segment);
    frames = Frame.END;
    setMarks(null);
  }

  /** Starts a new segment that holds captured frames: {@link #enter} and {@link #splice} in one. */
  public final void enter(Delimiter delimiter, Frame captured, @Nullable MarkFrame capturedMarks) {
    restore(captured, capturedMarks, new Segment(delimiter, frames, marks, segment));
  }

  /** Most segments have no marks, and a comparison is cheaper than the collector's barrier. */
  private void setMarks(@Nullable MarkFrame newMarks) {
    if (marks != newMarks) {
      marks = newMarks;
    }
  }

  /** Drops the current segment and its delimiter, calling no hook. */
  public final Delimiter leave() {
    Segment left = segment;
    restore(left.frames, left.marks, left.outer);

    return left.delimiter;
  }

  /** Replaces the frames of the current segment. */
  public final void restore(Frame newFrames, @Nullable MarkFrame newMarks) {
    frames = newFrames;
    setMarks(newMarks);
    if (watched != null) {
      host.bindingsChanged();
    }
  }

  /** Replaces the whole continuation, calling no hook. */
  public final void restore(Frame newFrames, @Nullable MarkFrame newMarks, Segment newSegment) {
    segment = newSegment;
    restore(newFrames, newMarks);
  }

  /** Sets a mark on the current frame, replacing the one that it has for {@code key}. */
  public final void setMark(Key key, @Nullable Object value) {
    if (frames == Frame.END) {
      closeSeams();
    }
    putMark(key, value);
  }

  /** Puts exactly the bindings of {@code snapshot} on the current frame. */
  public final void setBindings(Snapshot snapshot) {
    closeSeams();
    watch(snapshot.watched);
    putBindings(snapshot);
  }

  /** The value of {@code key} on the current frame alone, or {@link Key#ABSENT}. */
  public final @Nullable Object immediateMark(Key key) {
    Frame top = frames;
    for (Segment next = segment; ; top = next.frames, next = next.outer) {
      if (top instanceof MarkFrame marked) {
        if (marked.has(key)) {
          return marked.get(key);
        }
        top = marked.next;
      }
      if (top != Frame.END || !next.delimiter.is(Delimiter.TRANSPARENT)) {
        return Key.ABSENT;
      }
    }
  }

  /** Whether the current segment has no work left: no frame, and no exception handler. */
  public final boolean isInTailPosition() {
    return frames == Frame.END || (frames instanceof MarkFrame marked && marked.isMovable());
  }

  /** From now on, reports changes to the bindings of {@code keys} to the host. */
  public final void watch(@Nullable KeyMap keys) {
    if (keys != null && keys != watched) {
      watched = watched == null ? keys : watched.putAll(keys);
    }
  }

  /** Adds the frames of a captured segment; its outermost frame becomes the current one's. */
  public final void splice(Frame captured, @Nullable MarkFrame capturedMarks) {
    if (captured == Frame.END) {
      return;
    }
    if (frames != Frame.END) {
      closeSeams();
    }
    if (frames == Frame.END) {
      restore(captured, capturedMarks);
    } else if (captured instanceof MarkFrame marked && marked.isMovable()) {
      merge(marked);
    } else {
      enter(Delimiter.SEAM, captured, capturedMarks);
    }
  }

  /** Drops the spent delimiters that the current frame lies across. */
  public final void closeSeams() {
    while (segment.delimiter.is(Delimiter.TRANSPARENT)
        && isInTailPosition()
        && segment.delimiter.isSpent()) {
      Frame inside = frames;
      leave();
      if (inside instanceof MarkFrame marked) {
        merge(marked);
      }
    }
  }

  private void merge(MarkFrame inner) {
    if (inner.get(Snapshot.KEY) instanceof Snapshot snapshot) {
      putBindings(snapshot);
    }
    inner
        .all()
        .forEach(
            (key, value) -> {
              if (key != Snapshot.KEY && key != InstalledHandler.KEY) {
                putMark(key, value);
              }
            });
  }

  final void putMark(Key key, @Nullable Object value) {
    MarkFrame marked =
        frames instanceof MarkFrame current
            ? current.with(key, value)
            : new MarkFrame(frames, marks, key, value);
    restore(marked, marked);
  }

  private void putBindings(Snapshot snapshot) {
    MarkFrame marked =
        frames instanceof MarkFrame current
            ? current.with(snapshot)
            : snapshot.asFrame(frames, marks);
    restore(marked, marked);
  }
}

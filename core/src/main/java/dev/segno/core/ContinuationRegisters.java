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
  /** A {@link #sharedDepth} that leaves no frame to be changed. */
  public static final int ALL_SHARED = Integer.MAX_VALUE;

  public final MachineHost host;

  /**
   * A handler that lies inside all the segments, around code that runs on the JVM stack. It has no
   * segment of its own, so whoever sets it must clear it before the machine goes on. Code that
   * finds handlers or keeps the segments must look here first, or else leave its work to the
   * machine.
   */
  public @Nullable Delimiter provisional;

  Frame frames = Frame.END;

  /**
   * The depth up to which a captured continuation may share the current segment's frames. Those
   * above it were linked later, so woven code may fill them again.
   */
  private int sharedDepth = ALL_SHARED;

  /** Stands for the time since the last capture, once something has asked for it. */
  private @Nullable Object period;

  private boolean askedForPeriod;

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

  /** Pushes new frames, from {@code base} up to {@code top}, that nothing else refers to. */
  public final void pushUnshared(Frame base, Frame top) {
    frames = top;
    sharedDepth = Math.min(sharedDepth, base.depth);
  }

  public final int sharedDepth() {
    return sharedDepth;
  }

  /**
   * A token that stays current until the next capture, or null. A program that captures at every
   * suspension could never use one, so the first request after a capture gets none.
   */
  public final @Nullable Object period() {
    if (period == null) {
      period = askedForPeriod ? new Object() : null;
      askedForPeriod = true;
    }
    return period;
  }

  /** Whether nothing has been captured since {@link #period} gave this. */
  public final boolean isCurrent(@Nullable Object token) {
    return token == period && token != null;
  }

  /** Notes a capture. From now on the frames, and what they hold, may be shared. */
  public final void share() {
    sharedDepth = ALL_SHARED;
    askedForPeriod = false;
    if (period != null) {
      period = null;
    }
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
    sharedDepth = ALL_SHARED;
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

package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * A frame of a segment. Continuations share frames, on any number of threads, so a frame that has
 * been captured never changes. Only the frames of woven methods change at all: they are linked
 * after they are made, and filled again while they lie above {@link Machine#sharedDepth}.
 */
public abstract non-sealed class Frame extends Pending {
  /** Lies under the frames of every segment. Returning to it leaves the innermost delimiter. */
  public static final Frame END = new End();

  public Frame next;

  /** How many frames the segment has from here down. */
  public int depth;

  protected Frame(Frame next) {
    this(next, 1);
  }

  Frame(Frame next, int weight) {
    this.next = next;
    this.depth = next.depth + weight;
  }

  /** A frame that has yet to be linked. */
  protected Frame() {}

  /** Receives a value, after this frame was popped, and gives the next result. */
  public abstract @Nullable Object resume(Machine machine, @Nullable Object value) throws Exception;

  /** What a logical stack trace shows for this frame, if anything. */
  public @Nullable StackTraceElement traceElement() {
    return null;
  }

  private static final class End extends Frame {
    End() {
      next = this;
    }

    @Override
    public @Nullable Object resume(Machine machine, @Nullable Object value) throws Exception {
      return machine.leave().onReturn(machine, value);
    }
  }

  /** What identifies the code that receives a value here: see {@link Node#code}. */
  public @Nullable Object code() {
    return getClass();
  }
}

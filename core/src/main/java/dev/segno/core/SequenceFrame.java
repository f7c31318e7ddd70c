package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** The frame of a {@link Sequence}. */
final class SequenceFrame extends Frame {
  final Node second;

  SequenceFrame(Frame next, Node second) {
    super(next);
    this.second = second;
  }

  @Override
  public Node resume(Machine machine, @Nullable Object value) {
    return second;
  }

  @Override
  public @Nullable Object code() {
    return null;
  }
}

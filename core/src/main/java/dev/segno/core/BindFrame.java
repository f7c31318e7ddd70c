package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** The frame of a {@link Bind}. It needs no machine, so the run loop keeps its registers. */
public abstract class BindFrame extends Frame {
  protected BindFrame(Frame next) {
    super(next);
  }

  protected abstract @Nullable Object apply(@Nullable Object value) throws Exception;

  @Override
  public final @Nullable Object resume(Machine machine, @Nullable Object value) throws Exception {
    return apply(value);
  }
}

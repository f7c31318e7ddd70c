package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** Takes the raised exceptions of one type. */
public abstract class ExceptionHandler {
  private final Class<? extends Throwable> type;

  /** Whether it runs where it was installed, after unwinding, rather than at the raise. */
  public final boolean unwinds;

  protected ExceptionHandler(Class<? extends Throwable> type, boolean unwinds) {
    this.type = type;
    this.unwinds = unwinds;
  }

  protected boolean accepts(Throwable failure) {
    return type.isInstance(failure);
  }

  protected abstract @Nullable Object handle(Machine machine, Throwable failure) throws Exception;
}

package dev.segno.internal.support;

import java.lang.ref.Cleaner;
import java.util.function.Supplier;

/** Warns if a continuation or cursor is collected while it holds a cleanup. */
public final class LeakWarning implements Runnable {
  private final Supplier<String> warning;
  private final Cleaner.Cleanable registration;
  private volatile boolean pending = true;

  /** Starts to watch {@code owner}, which {@code warning} must not refer to. */
  public LeakWarning(Object owner, Supplier<String> warning) {
    this.warning = warning;
    this.registration = Warnings.whenCollected(owner, this);
  }

  /** Where a lambda was written, as far as its class tells. */
  public static String authorOf(Object function) {
    String name = function.getClass().getName();
    int suffix = name.indexOf("$$Lambda");
    return suffix < 0 ? name : name.substring(0, suffix);
  }

  public void setPending(boolean pending) {
    this.pending = pending;
  }

  public void stop() {
    pending = false;
    registration.clean();
  }

  @Override
  public void run() {
    if (pending) {
      Warnings.warn(warning.get(), null);
    }
  }
}

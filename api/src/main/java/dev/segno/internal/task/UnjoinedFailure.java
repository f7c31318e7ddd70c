package dev.segno.internal.task;

import dev.segno.internal.support.Warnings;
import java.lang.ref.Cleaner;
import java.util.Set;

/** A fiber's failure, logged if it is not joined before its handle is collected or the run ends. */
final class UnjoinedFailure implements Runnable {
  private final Set<UnjoinedFailure> outstanding;
  private final String fiber;
  private final Throwable failure;
  private final Cleaner.Cleanable registration;

  UnjoinedFailure(FiberTask failed) {
    this.outstanding = failed.scheduler.unjoinedFailures();
    this.fiber = failed.toString();
    this.failure = failed.failure();
    outstanding.add(this);
    this.registration = Warnings.whenCollected(failed, this);
  }

  void dismiss() {
    outstanding.remove(this);
    registration.clean();
  }

  @Override
  public void run() {
    if (outstanding.remove(this)) {
      Warnings.warn("Nobody joined " + fiber + ", which failed.", failure);
      registration.clean(); // Otherwise a handle in a static field would pin its class loader.
    }
  }
}

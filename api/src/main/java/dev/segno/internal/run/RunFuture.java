package dev.segno.internal.run;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The future of a {@code runAsync}, or one derived from it. It leads to fibers and traces. */
final class RunFuture<T extends @Nullable Object> extends CompletableFuture<T> {
  final Task run;

  RunFuture(Task run) {
    this.run = run;
  }

  @Override
  public <U> CompletableFuture<U> newIncompleteFuture() {
    return new RunFuture<>(run);
  }
}

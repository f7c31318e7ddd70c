package dev.segno.internal.task;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The future of a {@code runAsync}, or one derived from it. It leads to fibers and traces. */
public final class RunFuture<T extends @Nullable Object> extends CompletableFuture<T> {
  public final Task run;

  public RunFuture(Task run) {
    this.run = run;
  }

  @Override
  public <U> CompletableFuture<U> newIncompleteFuture() {
    return new RunFuture<>(run);
  }
}

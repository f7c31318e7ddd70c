package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** Lies around a handler that runs at the raise, and makes the handlers outside it current. */
final class RunningHandler extends Delimiter {
  private final InstalledHandler running;

  /** False once it was resumed in a continuation that does not have its handler. */
  final boolean hides;

  final @Nullable HandlerPlace outerHandler;

  RunningHandler(InstalledHandler running, @Nullable HandlerPlace place) {
    super(TRANSPARENT | RELOCATED);
    this.running = running;
    this.hides = place != null;
    this.outerHandler = place == null ? null : place.next();
  }

  @Override
  public Delimiter captured() {
    return new RunningHandler(running, null);
  }

  @Override
  public Delimiter reinstated(Machine machine) {
    return new RunningHandler(running, HandlerPlace.of(running, machine));
  }
}

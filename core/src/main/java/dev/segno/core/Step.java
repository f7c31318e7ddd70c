package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** Makes what follows a step, so that a cancellation which is due lands first. */
public final class Step extends Primitive {
  /** Gives null, unless a cancellation is due. */
  public static final Step EMPTY = new Step(machine -> null);

  private final Transition rest;

  public Step(Transition rest) {
    this.rest = rest;
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    return machine.noticesInterrupt() ? this : rest.apply(machine);
  }

  @Override
  public Kind kind() {
    return Kind.STEP;
  }
}

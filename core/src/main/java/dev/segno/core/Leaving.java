package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** A node that never returns, and drops the frames that wait for it. So they need not be made. */
public final class Leaving extends Primitive {
  public final Primitive exit;

  public Leaving(Primitive exit) {
    this.exit = exit;
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    return exit.execute(machine);
  }

  @Override
  public Kind kind() {
    return exit.kind();
  }
}

package dev.segno.internal.control;

import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import org.jspecify.annotations.Nullable;

/** Holds cancellation back while the code inside runs, and then goes on in a given way. */
public final class Shield extends Delimiter {
  /** What follows the shielded code. */
  @FunctionalInterface
  public interface Then {
    @Nullable Object apply(Machine machine, @Nullable Object value) throws Exception;
  }

  private final Then then;

  public Shield(Then then) {
    super(SHIELD);
    this.then = then;
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) throws Exception {
    return then.apply(machine, value);
  }
}

package dev.segno.internal.generator;

import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Operation;
import dev.segno.core.Primitive;
import dev.segno.core.Segment;
import org.jspecify.annotations.Nullable;

/** Hands a value to whoever is at the other end of one outlet. */
public final class Yield extends Operation {
  private final Outlet outlet;

  public Yield(Outlet outlet) {
    this.outlet = outlet;
  }

  @Override
  public Node apply(Machine machine, @Nullable Object value) {
    return machine instanceof Producer producer && producer.outlet == outlet && producer.canPause()
        ? producer.pauseWith(value)
        : new Leaving(value);
  }

  /** A yield that has to take segments off the machine. */
  private final class Leaving extends Primitive {
    private final @Nullable Object value;

    Leaving(@Nullable Object value) {
      this.value = value;
    }

    @Override
    public @Nullable Object execute(Machine machine) throws Exception {
      if (machine instanceof Producer producer && producer.outlet == outlet) {
        return producer.unwindAndPause(value);
      }
      Segment found = outlet.findInFiber(machine);
      if (found == null) {
        throw outlet.misplaced(machine);
      }
      return ((Each) found.delimiter).consume(machine, found, value);
    }
  }
}

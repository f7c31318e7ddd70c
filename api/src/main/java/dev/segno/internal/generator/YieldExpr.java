package dev.segno.internal.generator;

import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.internal.PrimitiveExpr;
import org.jspecify.annotations.Nullable;

/** Hands a value to whoever is at the other end of a port. */
public final class YieldExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  private final Outlet outlet;
  private final @Nullable Object value;

  public YieldExpr(Outlet outlet, @Nullable Object value) {
    this.outlet = outlet;
    this.value = value;
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    if (machine instanceof Producer producer && producer.outlet == outlet) {
      return producer.emit(value);
    }
    Segment found = outlet.findInFiber(machine);
    if (found == null) {
      throw outlet.misplaced(machine);
    }
    return ((Each) found.delimiter).consume(machine, found, value);
  }
}

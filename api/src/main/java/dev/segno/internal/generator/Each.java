package dev.segno.internal.generator;

import dev.segno.Fn;
import dev.segno.core.Delimiter;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import dev.segno.internal.Border;
import dev.segno.internal.control.Suspending;
import dev.segno.internal.control.Suspension;
import org.jspecify.annotations.Nullable;

/** Lies around a generator that runs inside a program, and gives its values to the consumer. */
public final class Each extends Delimiter {
  private final Outlet outlet;
  private final Fn<@Nullable Object, @Nullable Object> consumer;

  public Each(Outlet outlet, Fn<@Nullable Object, @Nullable Object> consumer) {
    super(0);
    this.outlet = outlet;
    this.consumer = consumer;
  }

  @Override
  public boolean handles(Key key) {
    return key == outlet;
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) {
    return null;
  }

  /** Sets the generator aside and calls the consumer. This delimiter lies in {@code own}. */
  @Nullable Object consume(Machine machine, Segment own, @Nullable Object value) throws Exception {
    if (machine.segment().obstacles == own.obstacles) {
      return callConsumer(machine, own, Parked.inPlace(machine, own, outlet), value);
    }
    Slice generator = new Slice(machine, own.outer, true);
    Suspension.refuseBarrier(generator, outlet);
    return new Suspending(generator) {
      @Override
      protected Segment target(Machine running) {
        Segment found = outlet.findInFiber(running);
        if (found == null) {
          throw outlet.misplaced(running);
        }
        return found;
      }

      @Override
      protected Node deliver(Machine running) throws Exception {
        return callConsumer(running, running.segment(), Parked.captured(generator, outlet), value);
      }
    }.unwind(machine, own);
  }

  private Node callConsumer(Machine machine, Segment own, Parked generator, @Nullable Object value)
      throws Exception {
    machine.restore(own.frames, own.marks, own.outer);
    machine.enter(generator);
    return Border.returned(consumer.apply(value), "The consumer of a generator");
  }
}

package dev.segno.internal.generator;

import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Frame;
import dev.segno.core.KeyMap;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import dev.segno.internal.control.Discard;
import dev.segno.internal.control.Resource;
import dev.segno.internal.control.Rewinding;
import dev.segno.internal.run.Task;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lies around the consumer of {@code each}, and holds the generator meanwhile. If the consumer
 * returns to the segment that it started on, the generator's segments are still linked to that and
 * are put back as they are, so an element costs the same at any depth.
 */
final class Parked extends Delimiter {
  private final Outlet outlet;
  private final Object identity;

  // Either the generator as it stood, with the segment of its Each...
  private final Frame frames;
  private final @Nullable MarkFrame marks;
  private final @Nullable Segment innermost;
  private final @Nullable Segment own;
  private final @Nullable KeyMap watched;
  private boolean putBack;

  // ...or else a capture of it, whose outermost piece is its Each.
  private final @Nullable Slice slice;

  /** Its copy, while the capture of a generator around it is under way. */
  private @Nullable Parked copy;

  private Parked(Machine machine, Segment own, Outlet outlet, int traits) {
    super(HEAVY | traits);
    this.outlet = outlet;
    this.identity = this;
    this.frames = machine.frames();
    this.marks = machine.marks();
    this.innermost = machine.segment();
    this.own = own;
    this.watched = machine.watched();
    this.slice = null;
  }

  private Parked(Slice slice, Outlet outlet, @Nullable Object identity) {
    super(HEAVY | (slice.has(CLEANUP) ? SCOPE | CLEANUP | (slice.traits & RESOURCE) : 0));
    this.outlet = outlet;
    this.identity = identity == null ? this : identity;
    this.frames = Frame.END;
    this.marks = null;
    this.innermost = null;
    this.own = null;
    this.watched = null;
    this.slice = slice;
  }

  static Parked inPlace(Machine machine, Segment own, Outlet outlet) {
    Segment innermost = machine.segment();
    int traits =
        innermost.cleanups > own.cleanups ? SCOPE | CLEANUP | (innermost.traits & RESOURCE) : 0;
    return new Parked(
        machine, own, outlet, innermost == own ? 0 : traits | (innermost.traits & RELOCATED));
  }

  static Parked captured(Slice generator, Outlet outlet) {
    return new Parked(generator, outlet, null);
  }

  private Slice asSlice(boolean independent) {
    return slice != null
        ? slice
        : new Slice(frames, marks, innermost, own.outer, watched, independent);
  }

  /** The generator's pieces, starting with an Each that has none of the consumer's frames. */
  private static Slice.Piece withoutSite(Slice generator) {
    Slice.Piece each = generator.outermost;
    return new Slice.Piece(each.delimiter(), Frame.END, null, each.inner());
  }

  @Override
  public Object identity() {
    return identity;
  }

  /** A pipeline nests these to any depth, so they are copied from the inside out, in a loop. */
  @Override
  public Delimiter captured() {
    if (copy == null) {
      List<Parked> nest = new ArrayList<>(List.of(this));
      for (int i = 0; i < nest.size(); i++) {
        nest.get(i).addNestedTo(nest);
      }
      for (int i = nest.size() - 1; i >= 0; i--) {
        Parked parked = nest.get(i);
        parked.copy = new Parked(parked.asSlice(true), parked.outlet, parked.identity);
      }
    }
    Parked made = copy;
    copy = null;
    return made;
  }

  private void addNestedTo(List<Parked> nest) {
    for (Segment segment = innermost; segment != own; segment = segment.outer) {
      if (segment.delimiter instanceof Parked nested && nested.is(RELOCATED)) {
        nest.add(nested);
      }
    }
  }

  @Override
  public Slice.Piece setAside() {
    return asSlice(false).outermost;
  }

  @Override
  public void suspended() {
    if (is(RESOURCE)) {
      for (Delimiter holder : Slice.delimiters(setAside(), RESOURCE)) {
        if (holder instanceof Resource) {
          holder.suspended();
        }
      }
    }
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) {
    if (own != null
        && !putBack
        && machine.segment() == own.outer
        && machine.frames() == own.frames) {
      putBack = true;
      machine.watch(watched);
      machine.restore(frames, marks, innermost);
      if ((innermost.traits & CANCELLABLE) != 0) {
        ((Task) machine).recheckDeadlines();
      }
      return null;
    }
    Slice generator = asSlice(false);
    Resource.refuseReleased(generator.outermost, outlet);
    return Rewinding.install(machine, generator, withoutSite(generator), null);
  }

  @Override
  public @Nullable Node onExit(Exit exit) {
    if (!is(CLEANUP)) {
      return null;
    }
    Slice generator = asSlice(false);
    return Discard.of(generator, generator.outermost.inner());
  }
}

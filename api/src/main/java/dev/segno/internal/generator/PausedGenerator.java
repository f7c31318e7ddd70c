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
import dev.segno.internal.control.DiscardExit;
import dev.segno.internal.control.Resource;
import dev.segno.internal.control.WindReentry;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds a generator while its consumer handles one element.
 *
 * <pre>
 * at the yield:     generator's frames -> [EachDelimiter]   -> caller of each
 * in the consumer:  consumer's frames  -> [PausedGenerator] -> caller of each
 * </pre>
 *
 * <p>The fast path is O(1), and applies when the consumer returns for the first time, to the same
 * caller. The generator's segments still point to that caller, so they are restored as they are.
 *
 * <p>The slow path takes one step for each delimiter. It applies when the consumer was resumed
 * twice or elsewhere, or when the yield left a wind. The segments are then rebuilt from a {@link
 * Slice}.
 *
 * <p>If the consumer fails or aborts, {@link #onExit} runs the generator's cleanups. If the
 * generator yielded inside a cleanup, the consumer is part of that cleanup, and is shielded too.
 */
final class PausedGenerator extends Delimiter {
  /** What a coroutine's consumer returns: the result that the yield goes on with. */
  record Reply(@Nullable Object result) {}

  private final YieldKey key;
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
  private @Nullable PausedGenerator copy;

  private PausedGenerator(Machine machine, Segment own, YieldKey key, int traits) {
    super(HEAVY | traits);
    this.key = key;
    this.identity = this;
    this.frames = machine.frames();
    this.marks = machine.marks();
    this.innermost = machine.segment();
    this.own = own;
    this.watched = machine.watched();
    this.slice = null;
  }

  private PausedGenerator(Slice slice, YieldKey key, @Nullable Object identity) {
    super(
        HEAVY
            | (slice.traits & SHIELD)
            | (slice.has(CLEANUP) ? EXTENT | CLEANUP : 0)
            | (slice.has(RESOURCE) ? RESOURCE | RELOCATED : 0));
    this.key = key;
    this.identity = identity == null ? this : identity;
    this.frames = Frame.END;
    this.marks = null;
    this.innermost = null;
    this.own = null;
    this.watched = null;
    this.slice = slice;
  }

  static PausedGenerator inPlace(Machine machine, Segment own, YieldKey key) {
    Segment innermost = machine.segment();
    int traits =
        innermost.cleanups > own.cleanups ? EXTENT | CLEANUP | (innermost.traits & RESOURCE) : 0;
    if (innermost.guard != own.guard) {
      Segment shield = innermost.shield(machine);
      traits |= shield != null && shield.depth > own.depth ? SHIELD : 0;
    }
    return new PausedGenerator(
        machine, own, key, innermost == own ? 0 : traits | (innermost.traits & RELOCATED));
  }

  static PausedGenerator captured(Slice generator, YieldKey key) {
    return new PausedGenerator(generator, key, null);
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
      List<PausedGenerator> nest = new ArrayList<>(List.of(this));
      for (int i = 0; i < nest.size(); i++) {
        nest.get(i).addNestedTo(nest);
      }
      for (int i = nest.size() - 1; i >= 0; i--) {
        PausedGenerator parked = nest.get(i);
        parked.copy = new PausedGenerator(parked.asSlice(true), parked.key, parked.identity);
      }
    }
    PausedGenerator made = copy;
    copy = null;
    return made;
  }

  private void addNestedTo(List<PausedGenerator> nest) {
    for (Segment segment = innermost; segment != own; segment = segment.outer) {
      if (segment.delimiter instanceof PausedGenerator nested && nested.is(RELOCATED)) {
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
    forEachHolder(Delimiter::suspended);
  }

  @Override
  public Delimiter reinstated(Machine machine) {
    forEachHolder(holder -> holder.reinstated(machine));
    return this;
  }

  /** The generator's resources and mutexes go wherever its consumer goes. */
  private void forEachHolder(Consumer<Delimiter> action) {
    if (is(RESOURCE)) {
      for (Delimiter holder : Slice.delimiters(setAside(), RESOURCE)) {
        if (!(holder instanceof PausedGenerator)) {
          action.accept(holder);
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
      if (innermost.guard != own.guard) {
        machine.alert(); // A deadline of the generator may have passed while it was set aside.
      }
      return null;
    }
    Slice generator = asSlice(false);
    Resource.refuseReleased(generator.outermost, key);
    return WindReentry.install(
        machine,
        generator,
        withoutSite(generator),
        value instanceof Reply reply ? reply.result : null);
  }

  @Override
  public @Nullable Node onExit(Exit exit) {
    return is(CLEANUP) ? cleanups() : null;
  }

  /** The node that runs the generator's pending cleanups. */
  Node cleanups() {
    Slice generator = asSlice(false);
    // The cleanups may not yield, so they run without the delimiter that yields look for.
    Slice.Piece first = withoutSite(generator);
    return DiscardExit.of(generator, first.delimiter().handles(key) ? first.inner() : first);
  }

  @Override
  public @Nullable Object code() {
    return null;
  }
}

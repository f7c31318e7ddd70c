package dev.segno.internal.control;

import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * A jump in progress, by the rules [cont-post], [cont-pre] and [cont] of Flatt et al. 2007. Those
 * start afresh after each thunk. That gives the same plan unless the thunk was resumed elsewhere,
 * so the plan is made again only then, and a jump across n winds takes n steps.
 */
final class JumpExit extends Exit {
  private final JumpTarget target;
  private final @Nullable Object next;

  /** The first piece of the target that is beyond the scopes it shares with the source. */
  private final Slice.@Nullable Piece unshared;

  private JumpExit(JumpTarget target, @Nullable Object next, Slice.@Nullable Piece unshared) {
    this.target = target;
    this.next = next;
    this.unshared = unshared;
  }

  static @Nullable Object start(
      Machine machine, JumpTarget target, Segment prompt, @Nullable Object next) throws Exception {
    if (target.has(Delimiter.BARRIER)) {
      Deque<Segment> barriers = inside(machine, prompt, Delimiter.BARRIER);
      if (dropShared(barriers, target, Delimiter.BARRIER) != null) {
        throw PublicTypes.violation(
            target.tag,
            "Cannot jump into the continuation of "
                + target.tag
                + ": that would re-enter a barrier. Capture it outside Control.barrier, or jump"
                + " before the barrier is left.");
      }
    }
    Deque<Segment> scopes = inside(machine, prompt, Delimiter.EXTENT);
    Slice.Piece unshared = dropShared(scopes, target, Delimiter.EXTENT);
    Resource.refuseReleased(unshared, target.tag);
    Segment stop = scopes.isEmpty() ? machine.segment() : scopes.getFirst().outer;
    return new JumpExit(target, next, unshared).unwind(machine, stop);
  }

  /** The current segments inside {@code prompt} that have {@code trait}, outermost first. */
  private static Deque<Segment> inside(Machine machine, Segment prompt, int trait) {
    Deque<Segment> found = new ArrayDeque<>(0);
    for (Segment segment = machine.segment(); segment != prompt; segment = segment.outer) {
      if (counts(segment.delimiter, trait)) {
        found.addFirst(segment);
      }
    }
    return found;
  }

  /** Removes the prefix that the target has too, and gives the target's next such piece. */
  private static Slice.@Nullable Piece dropShared(Deque<Segment> current, Slice target, int trait) {
    for (Slice.Piece piece = target.outermost; piece != null; piece = piece.inner()) {
      if (counts(piece.delimiter(), trait)) {
        if (current.isEmpty()
            || current.getFirst().delimiter.identity() != piece.delimiter().identity()) {
          return piece;
        }
        current.removeFirst();
      }
    }
    return null;
  }

  private static boolean counts(Delimiter delimiter, int trait) {
    return delimiter.is(trait) && !Slice.isSeam(delimiter);
  }

  @Override
  public @Nullable Object start(Machine machine) throws Exception {
    return target.jump(machine, next);
  }

  @Override
  public @Nullable Delimiter firstEntered() {
    return unshared == null ? null : unshared.delimiter();
  }

  @Override
  protected @Nullable Object arrive(Machine machine) {
    Resource.refuseReleased(unshared, target.tag); // Again, since the way here ran releases.

    machine.restore(Frame.END, null, target.tag.promptFor("jump", machine));
    target.install(machine, target.outermost, unshared, Slice.AtWind.ENTER);
    return enter(machine, unshared);
  }

  private @Nullable Object enter(Machine machine, Slice.@Nullable Piece first) {
    Slice.Piece wind = target.install(machine, first, null, Slice.AtWind.STOP);
    if (wind == null) {
      machine.splice(target.frames, target.marks);
      return next;
    }

    machine.enter(new Entering(wind, machine));
    return wind.delimiter().onReentry();
  }

  /** Lies around the {@code before} of a wind that the jump enters. */
  private final class Entering extends Delimiter {
    private final Slice.Piece wind;
    private final Segment origin;
    private final Frame originFrames;

    Entering(Slice.Piece wind, Machine machine) {
      super(SHIELD);
      this.wind = wind;
      this.origin = machine.segment();
      this.originFrames = machine.frames();
    }

    @Override
    public @Nullable Object onReturn(Machine machine, @Nullable Object value) throws Exception {

      boolean moved = machine.segment() != origin || machine.frames() != originFrames;
      machine.enter(wind.delimiter());
      return moved ? start(machine) : enter(machine, wind.inner());
    }
  }
}

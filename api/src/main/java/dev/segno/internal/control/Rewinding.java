package dev.segno.internal.control;

import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Slice;
import org.jspecify.annotations.Nullable;

/** Lies around a wind's {@code before} while a slice is being composed, and composes the rest. */
public final class Rewinding extends Delimiter {
  private final Delimiter wind;
  private final Slice slice;
  private final Slice.@Nullable Piece rest;
  private final @Nullable Object next;

  private Rewinding(
      Delimiter wind, Slice slice, Slice.@Nullable Piece rest, @Nullable Object next) {
    super(SHIELD | (slice.has(CLEANUP) ? SCOPE | CLEANUP : 0));
    this.wind = wind;
    this.slice = slice;
    this.rest = rest;
    this.next = next;
  }

  /** Puts {@code slice} on the machine, entering its winds, and goes on with {@code next}. */
  public static @Nullable Object install(Machine machine, Slice slice, @Nullable Object next) {
    return install(machine, slice, slice.outermost, next);
  }

  /** The same, for the pieces from {@code first} inward. */
  public static @Nullable Object install(
      Machine machine, Slice slice, Slice.@Nullable Piece first, @Nullable Object next) {
    machine.watch(slice.watched);
    for (Slice.Piece piece = first; piece != null; piece = piece.inner()) {
      Delimiter delimiter = piece.spliceInto(machine);
      if (delimiter.is(WIND)) {
        machine.enter(new Rewinding(delimiter, slice, piece.inner(), next));
        return delimiter.onReentry();
      }
      if (!Slice.isSeam(delimiter)) {
        machine.enter(delimiter);
      }
    }
    machine.splice(slice.frames, slice.marks);
    return next;
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) {
    machine.enter(wind);
    return install(machine, slice, rest, next);
  }

  @Override
  public Slice.@Nullable Piece setAside() {
    return rest;
  }

  /** The thunk did not return, so the cleanups further in will never be entered. */
  @Override
  public @Nullable Node onExit(Exit exit) {
    return is(CLEANUP) ? Discard.of(slice, rest) : null;
  }
}

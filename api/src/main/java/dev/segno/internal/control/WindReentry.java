package dev.segno.internal.control;

import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Slice;
import org.jspecify.annotations.Nullable;

/** Lies around a wind's {@code before} while a slice is being composed, and composes the rest. */
public final class WindReentry extends Delimiter {
  private final Delimiter wind;
  private final Slice slice;
  private final Slice.@Nullable Piece rest;
  private final @Nullable Object next;

  private WindReentry(
      Delimiter wind, Slice slice, Slice.@Nullable Piece rest, @Nullable Object next) {
    super(SHIELD | (slice.has(CLEANUP) ? EXTENT | CLEANUP : 0));
    this.wind = wind;
    this.slice = slice;
    this.rest = rest;
    this.next = next;
  }

  /**
   * Puts {@code slice} on the machine from {@code first} inward, running the thunks of its winds,
   * and goes on with {@code next}.
   */
  public static @Nullable Object install(
      Machine machine, Slice slice, Slice.@Nullable Piece first, @Nullable Object next) {
    Slice.Piece wind = slice.install(machine, first, null, Slice.AtWind.STOP);
    if (wind != null) {
      machine.enter(new WindReentry(wind.delimiter(), slice, wind.inner(), next));
      return wind.delimiter().onReentry();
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
    return is(CLEANUP) ? DiscardExit.of(slice, rest) : null;
  }
}

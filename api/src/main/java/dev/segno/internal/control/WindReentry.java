package dev.segno.internal.control;

import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Slice;
import org.jspecify.annotations.Nullable;

/** Lies around a wind's {@code before} while a slice is being composed, and composes the rest. */
public final class WindReentry extends Delimiter {

  private final Slice slice;
  private final Slice.Piece wind;
  private final @Nullable Object next;

  private WindReentry(Slice slice, Slice.Piece wind, @Nullable Object next) {
    super(SHIELD | (slice.has(CLEANUP) ? EXTENT | CLEANUP : 0));
    this.wind = wind;
    this.slice = slice;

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
      machine.enter(new WindReentry(slice, wind, next));
      return wind.delimiter().onReentry();
    }
    machine.splice(slice.frames, slice.marks);
    return next;
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) {
    machine.enter(wind.delimiter());
    return install(machine, slice, wind.inner(), next);
  }

  @Override
  public Slice.@Nullable Piece setAside() {
    return wind.inner();
  }

  /** The thunk did not return, so the cleanups further in will never be entered. */
  @Override
  public @Nullable Node onExit(Exit exit) {
    return is(CLEANUP) ? DiscardExit.of(slice, wind.inner()) : null;
  }
}

package dev.segno.internal.threadstate;

import dev.segno.core.Key;
import dev.segno.core.Snapshot;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a {@code ThreadState} is bound to: a cell that holds its value while that is off the thread.
 *
 * <p>The cell is part of the continuation, so a write follows the code that made it, and a nested
 * run shares the cell as a Java call would. Every other receiver of the bindings gets a new cell.
 */
public final class CarriedValue {
  @Nullable Object value;

  CarriedValue(@Nullable Object value) {
    this.value = value;
  }

  /** Gives the bindings of the running code new cells, with what this thread shows now. */
  public static Snapshot captureAll(Snapshot running) {
    return running.watched() == null ? running : withNewCells(running, true);
  }

  /** Gives one user of bindings that were captured earlier cells of its own. */
  public static Snapshot copyAll(Snapshot captured) {
    return captured.watched() == null ? captured : withNewCells(captured, false);
  }

  private static Snapshot withNewCells(Snapshot bindings, boolean readsThread) {
    List<Key> watched = new ArrayList<>();
    bindings.watched().forEach((key, unused) -> watched.add(key));
    Snapshot separate = bindings;
    for (Key key : watched) {
      if (bindings.binding(key) instanceof CarriedValue cell) {
        Object value = readsThread ? ((Bridge) key).get() : cell.value;
        separate = separate.with(key, new CarriedValue(value));
      }
    }
    return separate;
  }
}

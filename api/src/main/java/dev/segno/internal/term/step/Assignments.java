package dev.segno.internal.term.step;

import dev.segno.core.lambda.Cell;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A moment in a stepped run, with a link to the assignments after it. So an old state can show its
 * variables as they were, and the log is collected once no state is kept.
 */
final class Assignments {
  private record Overwrite(Cell cell, @Nullable Object content, Assignments after) {}

  private volatile @Nullable Overwrite next;

  /** Notes that {@code cell} is about to change, and gives the moment after that. */
  Assignments before(Cell cell) {
    Assignments after = new Assignments();
    next = new Overwrite(cell, cell.content(), after);
    return after;
  }

  /** What the cells that have changed since this moment held at it. */
  Map<Cell, @Nullable Object> overwritten() {
    Map<Cell, @Nullable Object> contents = new HashMap<>();
    for (Overwrite change = next; change != null; change = change.after().next) {
      if (!contents.containsKey(change.cell())) {
        contents.put(change.cell(), change.content());
      }
    }
    return contents;
  }
}

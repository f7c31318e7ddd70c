package dev.segno.internal.control;

import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import dev.segno.core.Segment;

/** The start of an initial continuation, which hides the prompts and handlers outside it. */
public abstract class Boundary extends Delimiter {
  protected Boundary(int traits) {
    super(BOUNDARY | traits);
  }

  /** A sentence for an error, saying what this boundary hides and what to do; or nothing. */
  protected abstract String explanation(Machine machine);

  /** The explanation of the innermost boundary, after a space; or nothing. */
  public static String explain(Machine machine) {
    Segment segment = machine.segment();
    while (!(segment.delimiter instanceof Boundary)) {
      segment = segment.outer;
    }
    String explanation = ((Boundary) segment.delimiter).explanation(machine);
    return explanation.isEmpty() ? "" : " " + explanation;
  }
}

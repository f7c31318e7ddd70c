package dev.segno.internal.control;

import dev.segno.core.Delimiter;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Segment;

/** The start of an initial continuation, which hides the prompts and handlers outside it. */
public abstract class Boundary extends Delimiter {
  protected Boundary(int traits) {
    super(BOUNDARY | traits);
  }

  /** A sentence for an error, saying what this boundary hides and what to do; or nothing. */
  protected abstract String explanation(Machine machine);

  /** Why {@code wanted} may be out of reach, after a space; or nothing. */
  public static String explain(Machine machine, Key wanted) {
    String masked = "";
    Segment segment = machine.segment();
    for (; !(segment.delimiter instanceof Boundary); segment = segment.outer) {
      if (segment.delimiter.handles(wanted)) {
        masked =
            " There is one, but an answer clause is running, which sees only what lies"
                + " outside its own handler.";
      }
    }
    String explanation = ((Boundary) segment.delimiter).explanation(machine);
    return masked + (explanation.isEmpty() ? "" : " " + explanation);
  }
}

package dev.segno.internal.effect;

import dev.segno.core.Delimiter;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.internal.expr.PrimitiveExpr;
import org.jspecify.annotations.Nullable;

/** Lies around an {@code answer} clause: its effects are looked up from outside its handler. */
public final class AnswerMask extends Delimiter {
  private static final Key ANY_EFFECT = new Key(Key.Kind.EFFECT);

  private final Delimiter handling;

  /** The handler's segment; null in a continuation that does not have the handler. */
  private final @Nullable Segment hidden;

  private AnswerMask(Delimiter handling, @Nullable Segment hidden) {
    super(MASK | RELOCATED);
    this.handling = handling;
    this.hidden = hidden;
  }

  /** A node that runs {@code clause} under a mask for the handler in {@code found}. */
  public static Node around(Node clause, Machine finder, Segment found) {
    return PrimitiveExpr.of(
        machine -> {
          AnswerMask mask = new AnswerMask(found.delimiter, found);
          if (machine != finder) { // A copy of an engine has segments of its own.
            mask = mask.reinstated(machine);
          }
          machine.enter(mask);
          return clause;
        });
  }

  @Override
  public @Nullable Segment nextVisible(Segment own) {
    return hidden == null ? own.outer : hidden.outer;
  }

  @Override
  public Delimiter captured() {
    return new AnswerMask(handling, null);
  }

  @Override
  public AnswerMask reinstated(Machine machine) {
    Segment segment = machine.segment();
    while (segment != null && segment.delimiter != handling) {
      segment = segment.following(ANY_EFFECT);
    }
    return new AnswerMask(handling, segment);
  }
}

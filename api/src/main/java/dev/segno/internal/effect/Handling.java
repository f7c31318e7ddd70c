package dev.segno.internal.effect;

import dev.segno.Fn;
import dev.segno.core.Delimiter;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.Border;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** One installation of an effect handler. */
public final class Handling extends Delimiter {
  private final Clause[] clauses;
  private final @Nullable Fn<@Nullable Object, @Nullable Object> onReturn;

  public Handling(Clause[] clauses, @Nullable Fn<@Nullable Object, @Nullable Object> onReturn) {
    super(0);
    this.clauses = clauses;
    this.onReturn = onReturn;
  }

  /** The latest clause for {@code effect}. */
  @Nullable Clause clauseFor(Key effect) {
    for (int i = clauses.length - 1; i >= 0; i--) {
      if (clauses[i].effect == effect) {
        return clauses[i];
      }
    }
    return null;
  }

  @Override
  public boolean handles(Key key) {
    return clauseFor(key) != null;
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) throws Exception {
    return onReturn == null
        ? Node.result(value)
        : Border.returned(onReturn.apply(value), "The return clause of a handler");
  }

  @Override
  public String toString() {
    StringJoiner effects = new StringJoiner(", ", "handler of ", "").setEmptyValue("handler");
    for (Clause clause : clauses) {
      effects.add(clause.effect.toString());
    }
    return effects.toString();
  }
}

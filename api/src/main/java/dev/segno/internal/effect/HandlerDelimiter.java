package dev.segno.internal.effect;

import dev.segno.Fn;
import dev.segno.core.Delimiter;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.expr.Casts;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One installation of an effect handler. */
public final class HandlerDelimiter extends Delimiter {
  private final @Nullable Clause latest;
  private final @Nullable Fn<@Nullable Object, @Nullable Object> onReturn;

  // The latest clause if it is an answer. With this copy, most performs follow two links fewer.
  final @Nullable Key answered;
  final @Nullable Fn<@Nullable Object, @Nullable Object> answer;

  public HandlerDelimiter(
      @Nullable Clause latest, @Nullable Fn<@Nullable Object, @Nullable Object> onReturn) {
    super(0);
    this.latest = latest;
    this.onReturn = onReturn;
    boolean answers = latest != null && latest.kind == Clause.Kind.ANSWER;
    answered = answers ? latest.effect : null;
    answer = answers ? latest.unary : null;
  }

  /** A value that is equal for all installations of one handler. */
  public Object definition() {
    return Arrays.asList(latest, onReturn);
  }

  /** The latest clause for {@code effect}. */
  @Nullable Clause clauseFor(Key effect) {
    Clause clause = latest;
    while (clause != null && clause.effect != effect) {
      clause = clause.earlier;
    }
    return clause;
  }

  boolean hasAnswers() {
    return latest != null && latest.anyAnswers;
  }

  @Override
  public boolean handles(Key key) {
    return clauseFor(key) != null;
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) throws Exception {
    return onReturn == null
        ? Node.result(value)
        : Casts.returned(onReturn.apply(value), "The return clause of a handler");
  }

  @Override
  public String toString() {
    return Clause.describe("handler", latest);
  }
}

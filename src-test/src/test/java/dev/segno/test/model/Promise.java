package dev.segno.test.model;

import dev.segno.test.conformance.Operator;
import java.util.List;
import java.util.function.BiFunction;

/** A promise, whose body is rewritten in a context of its own. */
final class Promise {
  private final Expression body;
  private final ParameterRules.Snapshot bindings;
  private boolean settled;
  private boolean forcedAnotherInTailPosition;
  private Object answer = false;

  Promise(Context context, Expression body) {
    this.body = body;
    this.bindings = ParameterRules.snapshot(context);
  }

  Expression force(Context context, BiFunction<List<Frame>, Expression, Object> evaluate) {
    if (!settled) {
      if (forcedAnotherInTailPosition) {
        // By SRFI 45 it has become the other promise; by SRFI 226 its own body might run again.
        throw new NoVerdict("a promise was forced again during its own tail force");
      }
      if (context.frames().get(0) instanceof Frame.Mark mark
          && mark.value() instanceof Promise enclosing
          && mark.key() == Promise.class
          && context.size() - context.all(Frame.Mark.class).size() == 1) { // just the prompt
        enclosing.forcedAnotherInTailPosition = true;
      }
      List<Frame> layers = List.of(new Frame.Mark(Promise.class, this), bindings.asMark());
      Object computed = evaluate.apply(layers, body);
      if (!settled) { // The body may have forced this promise, and the first answer counts.
        settled = true;
        answer = computed;
      }
    }
    return answer instanceof ExceptionRules.Uncaught
        ? Expression.call(Operator.RAISE, Condition.UNCAUGHT_EXCEPTION)
        : new Expression.Value(answer);
  }
}

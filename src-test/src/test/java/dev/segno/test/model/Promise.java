package dev.segno.test.model;

import dev.segno.test.conformance.Operator;
import java.util.List;
import java.util.function.BiFunction;

/** A promise, whose body is rewritten in a context of its own. */
final class Promise {
  private final Expression body;
  private final ParameterRules.Snapshot bindings;
  private boolean settled;
  private Object answer = false;

  Promise(Context context, Expression body) {
    this.body = body;
    this.bindings = ParameterRules.snapshot(context);
  }

  Expression force(BiFunction<List<Frame>, Expression, Object> evaluate) {
    if (!settled) {
      Object computed = evaluate.apply(List.of(bindings.asMark()), body);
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

package dev.segno.test.model;

import static dev.segno.test.model.ControlRules.DEFAULT_TAG;
import static dev.segno.test.model.Expression.call;

import dev.segno.test.conformance.Arguments;
import dev.segno.test.conformance.Data;
import dev.segno.test.conformance.Operator;
import dev.segno.test.conformance.Pair;
import dev.segno.test.conformance.PureProcedure;
import dev.segno.test.model.ControlRules.Captured;
import dev.segno.test.model.Expression.Value;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;

/** Finds the rule for each built-in operator, and fills in omitted arguments. */
final class OperatorRules {
  private final ControlRules control;
  private final MarkRules marks;
  private final Consumer<Object> log;
  private final BiFunction<List<Frame>, Expression, Object> evaluate;

  OperatorRules(
      Witness witness, Consumer<Object> log, BiFunction<List<Frame>, Expression, Object> evaluate) {
    this.control = new ControlRules(witness);
    this.marks = new MarkRules(witness);
    this.log = log;
    this.evaluate = evaluate;
  }

  Expression apply(Context context, Operator operator, List<Object> arguments) {
    Arguments given = new Arguments(arguments);
    Object first = given.orFalse(0);
    Object second = given.orFalse(1);
    Object third = given.orFalse(2);
    return switch (operator) {
      case LOG -> {
        log.accept(first);
        yield new Value(Data.VOID);
      }
      case IS_PROCEDURE ->
          new Value(
              first instanceof Rule || first instanceof Operator || first instanceof PureProcedure);
      case MAKE_TAG, MAKE_KEY -> new Value(new Object());
      case DEFAULT_TAG -> new Value(DEFAULT_TAG);
      case PROMPT -> ControlRules.prompt(context, first, given.or(1, DEFAULT_TAG), third);
      case ABORT -> ControlRules.abort(context, first, second);
      case CALL_COMPOSABLE -> control.capture(context, first, given.or(1, DEFAULT_TAG), true);
      case CALL_NON_COMPOSABLE, CALL_CC ->
          control.capture(context, first, given.or(1, DEFAULT_TAG), false);
      case CALL_IN -> ((Captured) first).enter(context, call(second));
      case BARRIER -> ControlRules.barrier(context, first);
      case IS_PROMPT_AVAILABLE ->
          new Value(
              second instanceof Captured captured
                  ? captured.offers(first)
                  : context.innermostPrompt(first) >= 0);
      case DYNAMIC_WIND -> ControlRules.dynamicWind(first, second, third);
      case CURRENT_MARKS -> MarkRules.current(context, given.or(0, DEFAULT_TAG));
      case CONTINUATION_MARKS -> MarkRules.of((Captured) first, given.or(1, DEFAULT_TAG));
      case MARK_LIST ->
          marks.rows(
              context, first, List.of(second), false, given.or(2, DEFAULT_TAG), MarkRules::column);
      case MARK_FIRST ->
          rows(context, given, List.of(second), r -> r.isEmpty() ? third : ((Pair) r.get(0)).car());
      case MARK_ROWS -> rows(context, given, Data.items(second), Data::list);
      case MARK_ITERATOR -> rows(context, given, Data.items(second), MarkRules::iterator);
      case IMMEDIATE_MARK -> MarkRules.immediate(context, first, second, third);
      case MAKE_PARAMETER -> ParameterRules.make(first, second);
      case PARAMETERIZE -> ParameterRules.parameterize(arguments);
      case CURRENT_PARAMETERIZATION -> new Value(ParameterRules.snapshot(context));
      case WITH_PARAMETERIZATION ->
          ParameterRules.install(context, (ParameterRules.Snapshot) first, second);
      case WITH_HANDLER -> ExceptionRules.withHandler(context, first, second);
      case GUARD -> ExceptionRules.guard(context, first, second);
      case RAISE -> ExceptionRules.raise(context, first, false);
      case RAISE_CONTINUABLE -> ExceptionRules.raise(context, first, true);
      case IS_VIOLATION -> new Value(first == Condition.VIOLATION);
      case DELAY -> new Value(new Promise(context, call(first)));
      case MAKE_PROMISE -> new Value(new Promise(context, new Value(first)));
      case FORCE -> ((Promise) first).force(context, evaluate);
    };
  }

  /** For the operators that take {@code set keys [none [tag]]}. */
  private Expression rows(
      Context context, Arguments given, List<Object> keys, Function<List<Object>, Object> result) {
    Object tag = given.or(3, DEFAULT_TAG);
    return marks.rows(context, given.orFalse(0), keys, given.orFalse(2), tag, result);
  }
}

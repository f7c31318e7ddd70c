package dev.segno.test.conformance;

import static dev.segno.test.conformance.Procedure.call;

import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.MarkKey;
import dev.segno.MarkSet;
import dev.segno.Parameterization;
import dev.segno.PromptTag;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** Every {@link Operator} as a composition of the public API, for one run of one program. */
public final class Operators {
  private final Consumer<Object> log;
  private final Map<Operator, Procedure> procedures = new EnumMap<>(Operator.class);
  private final Map<Object, MarkKey<Object>> keys = new HashMap<>();

  /** Operators whose {@code log!} writes to {@code log}. */
  public Operators(Consumer<Object> log) {
    this.log = log;
  }

  /** The one procedure that stands for the operator. */
  public Procedure procedure(Operator operator) {
    return procedures.computeIfAbsent(
        operator, o -> arguments -> apply(o, new Arguments(Arrays.asList(arguments))));
  }

  /** The one mark key that stands for a value and those that are {@code eq?} to it. */
  @SuppressWarnings("unchecked") // MAKE_KEY makes no other kind of key.
  public MarkKey<Object> key(Object value) {
    return value instanceof MarkKey<?> key
        ? (MarkKey<Object>) key
        : keys.computeIfAbsent(value, v -> MarkKey.named(Data.print(v)));
  }

  private Expr<Object> apply(Operator operator, Arguments given) {
    Object first = given.orFalse(0);
    Object second = given.orFalse(1);
    Object third = given.orFalse(2);
    return switch (operator) {
      case LOG -> {
        log.accept(first);
        yield Expr.of(Data.VOID);
      }
      case IS_PROCEDURE -> Expr.of(first instanceof Procedure);
      case MAKE_TAG -> Expr.of(PromptTag.named("tag"));
      case DEFAULT_TAG -> Expr.of(PromptTag.defaultTag());
      case PROMPT -> Continuations.prompt(first, tag(given, 1), third);
      case ABORT -> Continuations.abort(tag(given, 0), second);
      case CALL_COMPOSABLE -> Continuations.callComposable(first, tag(given, 1));
      case CALL_NON_COMPOSABLE, CALL_CC -> Continuations.callNonComposable(first, tag(given, 1));
      case CALL_IN -> ((Continuations.Captured) first).enter(call(second));
      case BARRIER -> Control.barrier(call(first));
      case IS_PROMPT_AVAILABLE ->
          second instanceof Continuations.Captured captured
              ? Expr.of(captured.hasPrompt(tag(given, 0)))
              : tag(given, 0).isAvailable().map(available -> available);
      case DYNAMIC_WIND -> Control.dynamicWind(call(first), call(second), call(third));
      case MAKE_KEY -> Expr.of(MarkKey.named("key"));
      case CURRENT_MARKS -> tag(given, 0).marks().map(set -> set);
      case CONTINUATION_MARKS -> Expr.of(((Continuations.Captured) first).marks(tag(given, 1)));
      case MARK_LIST -> marks(first, tag(given, 2)).map(set -> Data.list(set.all(key(second))));
      case MARK_FIRST -> marks(first, tag(given, 3)).map(s -> s.first(key(second)).orElse(third));
      case MARK_ROWS -> rows(given, Data::list);
      case MARK_ITERATOR -> rows(given, Operators::iterator);
      case IMMEDIATE_MARK -> key(first).immediate(mark -> call(second, mark.orElse(third)));
      case MAKE_PARAMETER -> ParameterProcedure.make(first, second);
      case PARAMETERIZE -> ParameterProcedure.parameterize(given.values());
      case CURRENT_PARAMETERIZATION -> Expr.call(Parameterization::current);
      case WITH_PARAMETERIZATION -> ((Parameterization) first).with(call(second));
      case WITH_HANDLER -> Conditions.withHandler(first, second);
      case GUARD -> Conditions.guard(first, second);
      case RAISE -> Expr.raise(Conditions.throwable(first));
      case RAISE_CONTINUABLE ->
          Exceptions.raiseContinuable(Conditions.throwable(first), Object.class);
      case IS_VIOLATION -> Expr.of(first instanceof ContinuationViolation);
      case DELAY -> Expr.of(Lazy.of(call(first)));
      case MAKE_PROMISE -> Expr.of(Lazy.of(Expr.of(first)));
      case FORCE -> Conditions.force((Lazy<?>) first);
    };
  }

  @SuppressWarnings("unchecked") // MAKE_TAG makes no other kind of tag.
  private static PromptTag<Object> tag(Arguments given, int index) {
    return (PromptTag<Object>) given.or(index, PromptTag.defaultTag());
  }

  private static Expr<MarkSet> marks(Object set, PromptTag<Object> tag) {
    return set instanceof MarkSet given ? Expr.of(given.upTo(tag)) : tag.marks();
  }

  /** For the operators that take {@code set keys [none [tag]]}. */
  private Expr<Object> rows(Arguments given, Function<List<Object>, Object> result) {
    List<MarkKey<Object>> wanted = Data.items(given.orFalse(1)).stream().map(this::key).toList();
    Object none = given.orFalse(2);
    return marks(given.orFalse(0), tag(given, 3))
        .map(
            set -> {
              List<Object> rows = new ArrayList<>();
              for (MarkSet.Frame frame : set.frames(wanted.toArray(new MarkKey<?>[0]))) {
                rows.add(Data.list(wanted.stream().map(k -> frame.get(k).orElse(none)).toList()));
              }
              return result.apply(rows);
            });
  }

  private static Procedure iterator(List<Object> rows) {
    return none ->
        Expr.of(
            rows.isEmpty() ? false : new Pair(rows.get(0), iterator(rows.subList(1, rows.size()))));
  }
}

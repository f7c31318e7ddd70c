package dev.segno.test.conformance;

import static dev.segno.term.Operators.ABORT_WITH;
import static dev.segno.term.Operators.BARRIER;
import static dev.segno.term.Operators.CALL_CC;
import static dev.segno.term.Operators.CAPTURE;
import static dev.segno.term.Operators.CATCHING;
import static dev.segno.term.Operators.CURRENT_MARKS;
import static dev.segno.term.Operators.DELAY;
import static dev.segno.term.Operators.DYNAMIC_WIND;
import static dev.segno.term.Operators.FIRST_MARK;
import static dev.segno.term.Operators.FORCE;
import static dev.segno.term.Operators.IMMEDIATE_MARK;
import static dev.segno.term.Operators.PROMPT;
import static dev.segno.term.Operators.PROMPT_AVAILABLE;
import static dev.segno.term.Operators.RAISE;
import static dev.segno.term.Operators.RAISE_CONTINUABLE;
import static dev.segno.term.Operators.RESUME_WITH;
import static dev.segno.term.Operators.WITH_HANDLER;
import static dev.segno.term.Operators.WITH_PARAMETERIZATION;
import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.host;
import static dev.segno.term.Term.ifElse;
import static dev.segno.term.Term.lambda;
import static dev.segno.term.Term.letrec;
import static dev.segno.term.Term.thunk;
import static dev.segno.term.Term.withMark;

import dev.segno.Continuation;
import dev.segno.Jump;
import dev.segno.MarkKey;
import dev.segno.MarkSet;
import dev.segno.PromptTag;
import dev.segno.term.Procedure;
import dev.segno.term.Term;
import dev.segno.term.Variable;
import dev.segno.test.conformance.Conditions.ToClauses;
import java.util.ArrayList;
import java.util.List;

/**
 * Every {@link Operator} as a term over Term's own control operators. They encode aborts, guards
 * and promises as {@link Continuations} and {@link Conditions} do, which give the reasons.
 */
final class TermDefinitions {
  private static final Term TRUE = constant(true);
  private static final Term FALSE = constant(false);
  private static final Term ANY_FAILURE = constant(Throwable.class);
  private static final Term WANTS_VALUE = constant(MarkKey.named("wants the aborted value"));
  private static final Term WATCHED = constant(Conditions.WATCHED);
  private static final Term THROWABLE = host("throwable", Object.class, Conditions::throwable);
  private static final Term DATUM = host("datum", Throwable.class, Conditions::datum);
  private static final Term IS_PROCEDURE =
      host("procedure?", Object.class, value -> Procedure.from(value).isPresent());
  private static final Term MARKS_OF =
      host("marks-of", Object.class, PromptTag.class, TermDefinitions::marksOf);
  private static final Term HAS_PROMPT =
      host("has-prompt?", Object.class, PromptTag.class, TermDefinitions::hasPrompt);

  private final Operators data;

  TermDefinitions(Operators data) {
    this.data = data;
  }

  /** A call of the operator, whose operands have no effects. */
  Term call(Operator operator, List<Term> given) {
    Term first = operand(given, 0, FALSE);
    Term second = operand(given, 1, FALSE);
    Term third = operand(given, 2, FALSE);
    return switch (operator) {
      case IS_PROCEDURE -> IS_PROCEDURE.apply(first);
      case PROMPT -> prompt(tag(given, 1), first, third);
      case ABORT -> abort(first, second);
      case CALL_COMPOSABLE -> CAPTURE.apply(tag(given, 1), first);
      case CALL_NON_COMPOSABLE, CALL_CC -> CALL_CC.apply(tag(given, 1), first);
      case CALL_IN -> RESUME_WITH.apply(first, second);
      case BARRIER -> BARRIER.apply(first);
      case IS_PROMPT_AVAILABLE ->
          ifElse(second, HAS_PROMPT.apply(second, first), PROMPT_AVAILABLE.apply(first));
      case DYNAMIC_WIND -> DYNAMIC_WIND.apply(first, second, third);
      case CURRENT_MARKS -> CURRENT_MARKS.apply(tag(given, 0));
      case CONTINUATION_MARKS -> MARKS_OF.apply(first, tag(given, 1));
      case MARK_LIST -> onMarkSet(operator, given, 2);
      case MARK_FIRST, MARK_ROWS -> onMarkSet(operator, given, 3);
      case MARK_ITERATOR -> iterator(onMarkSet(Operator.MARK_ROWS, given, 3));
      case IMMEDIATE_MARK -> IMMEDIATE_MARK.apply(first, second, third);
      case MAKE_PARAMETER -> TermParameter.make(first, second);
      case PARAMETERIZE -> TermParameter.parameterize(given);
      case WITH_PARAMETERIZATION -> WITH_PARAMETERIZATION.apply(first, second);
      case WITH_HANDLER ->
          withMark(
              WATCHED,
              TRUE,
              WITH_HANDLER.apply(ANY_FAILURE, lambda(e -> first.apply(DATUM.apply(e))), second));
      case GUARD -> guard(first, second);
      case RAISE -> RAISE.apply(THROWABLE.apply(first));
      case RAISE_CONTINUABLE -> RAISE_CONTINUABLE.apply(THROWABLE.apply(first));
      case DELAY -> DELAY.apply(first);
      case FORCE -> force(first);
      case LOG,
          MAKE_TAG,
          DEFAULT_TAG,
          MAKE_KEY,
          CURRENT_PARAMETERIZATION,
          IS_VIOLATION,
          MAKE_PROMISE ->
          onData(operator, given);
    };
  }

  /** An operator that takes no control and calls no procedure, shared with the other way. */
  private Term onData(Operator operator, List<Term> operands) {
    Procedure shared = data.procedure(operator)::apply;
    return constant(shared).apply(operands.toArray(Term[]::new));
  }

  private Term onMarkSet(Operator operator, List<Term> given, int tagIndex) {
    List<Term> operands = new ArrayList<>(given);
    operands.set(0, ifElse(given.get(0), given.get(0), CURRENT_MARKS.apply(tag(given, tagIndex))));
    return onData(operator, operands);
  }

  private static Term prompt(Term tag, Term body, Term handler) {
    Term onAbort = lambda(aborted -> handler.apply(withMark(WANTS_VALUE, TRUE, aborted.apply())));
    return ifElse(handler, PROMPT.apply(tag, body, onAbort), PROMPT.apply(tag, body));
  }

  private static Term abort(Term tag, Term value) {
    Term deliver = lambda(wanted -> ifElse(wanted, value, value.apply()));
    return ABORT_WITH.apply(tag, thunk(IMMEDIATE_MARK.apply(WANTS_VALUE, deliver, FALSE)));
  }

  private static Term iterator(Term list) {
    Variable from = Variable.named("from");
    Variable rows = Variable.named("rows");
    Term rest = from.apply(TermTranslator.pure(PureProcedure.CDR).apply(rows));
    Term next =
        TermTranslator.pure(PureProcedure.CONS)
            .apply(TermTranslator.pure(PureProcedure.CAR).apply(rows), rest);
    Term step = ifElse(TermTranslator.pure(PureProcedure.IS_NULL).apply(rows), FALSE, next);
    return letrec(List.of(from.is(lambda(List.of(rows), thunk(step)))), from.apply(list));
  }

  @SuppressWarnings("unchecked") // A term's jumps take any value.
  private static Term guard(Term body, Term clauses) {
    Term signal =
        host("to-clauses", Throwable.class, Jump.class, (e, back) -> new ToClauses(e, back));
    Term condition = host("condition", ToClauses.class, taken -> taken.condition);
    Term back = host("back", ToClauses.class, taken -> taken.back);
    Term leave = lambda(e -> CALL_CC.apply(lambda(k -> RAISE.apply(signal.apply(e, k)))));
    Term tryClauses =
        lambda(
            taken ->
                clauses.apply(
                    DATUM.apply(condition.apply(taken)),
                    thunk(
                        RESUME_WITH.apply(
                            back.apply(taken),
                            thunk(RAISE_CONTINUABLE.apply(condition.apply(taken)))))));
    Term watched = thunk(withMark(WATCHED, TRUE, body.apply()));
    return CATCHING.apply(
        constant(ToClauses.class),
        tryClauses,
        thunk(WITH_HANDLER.apply(ANY_FAILURE, leave, watched)));
  }

  private static Term force(Term promise) {
    Term wrap = lambda(e -> RAISE.apply(host("failed", Conditions.PromiseFailed::new).apply()));
    return ifElse(
        FIRST_MARK.apply(WATCHED, FALSE),
        CATCHING.apply(ANY_FAILURE, wrap, thunk(FORCE.apply(promise))),
        FORCE.apply(promise));
  }

  private static MarkSet marksOf(Object k, PromptTag<?> tag) {
    return k instanceof Jump<?> jump ? jump.marks(tag) : ((Continuation<?, ?>) k).marks(tag);
  }

  private static boolean hasPrompt(Object k, PromptTag<?> tag) {
    return k instanceof Jump<?> jump
        ? jump.hasPrompt(tag)
        : ((Continuation<?, ?>) k).hasPrompt(tag);
  }

  private static Term tag(List<Term> given, int index) {
    return operand(given, index, constant(PromptTag.defaultTag()));
  }

  private static Term operand(List<Term> given, int index, Term omitted) {
    return index < given.size() ? given.get(index) : omitted;
  }
}

package dev.segno.test.term;

import static dev.segno.term.Operators.ABORT;
import static dev.segno.term.Operators.ALL_MARKS;
import static dev.segno.term.Operators.BRACKET;
import static dev.segno.term.Operators.CALL_CC;
import static dev.segno.term.Operators.CATCHING;
import static dev.segno.term.Operators.CONTROL;
import static dev.segno.term.Operators.CURRENT_MARKS;
import static dev.segno.term.Operators.DISCARD;
import static dev.segno.term.Operators.ENSURING;
import static dev.segno.term.Operators.FIRST_MARK;
import static dev.segno.term.Operators.HANDLE;
import static dev.segno.term.Operators.ON_ABORT;
import static dev.segno.term.Operators.ON_ANSWER;
import static dev.segno.term.Operators.ON_CONTROL;
import static dev.segno.term.Operators.ON_RETURN;
import static dev.segno.term.Operators.ON_SHALLOW;
import static dev.segno.term.Operators.PROMPT;
import static dev.segno.term.Operators.PROMPT0;
import static dev.segno.term.Operators.PROMPT_AVAILABLE;
import static dev.segno.term.Operators.RAISE;
import static dev.segno.term.Operators.SHIFT;
import static dev.segno.term.Operators.SHIFT0;
import static dev.segno.term.Term.begin;
import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.host;
import static dev.segno.term.Term.lambda;
import static dev.segno.term.Term.let;
import static dev.segno.term.Term.thunk;
import static dev.segno.term.Term.withMark;
import static dev.segno.test.term.Terms.ADD;
import static dev.segno.test.term.Terms.KEY;
import static dev.segno.test.term.Terms.LIST;
import static dev.segno.test.term.Terms.MARK;
import static dev.segno.test.term.Terms.logTo;
import static dev.segno.test.term.Terms.num;
import static dev.segno.test.term.Terms.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.MarkSet;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.term.Term;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** The operators that the conformance corpus does not reach. */
class OperatorsTest {
  private static final Term TAG = constant(PromptTag.named("tag"));
  private static final Term ASK = constant(Effect.named("ask"));

  private final List<Object> events = new ArrayList<>();
  private final Term log = logTo(events);

  @Test
  void anOperatorIsAValue() {
    assertThat(
            run(
                lambda(f -> ADD.apply(num(1), f.apply(lambda(k -> k.apply(num(2))))))
                    .apply(CALL_CC)))
        .isEqualTo(3);
  }

  @Test
  void abortLeavesThePromptWithItsValue() {
    assertThat(run(PROMPT.apply(TAG, thunk(log.apply(ABORT.apply(TAG, num(1))))))).isEqualTo(1);
    assertThat(events).isEmpty();
  }

  @Test
  void thePromptStaysAroundAReceiverExceptForTheZeroOperators() {
    Term receiver = lambda(k -> PROMPT_AVAILABLE.apply(TAG));
    assertThat(run(PROMPT.apply(TAG, thunk(SHIFT.apply(TAG, receiver))))).isEqualTo(true);
    assertThat(run(PROMPT0.apply(TAG, thunk(SHIFT0.apply(TAG, receiver))))).isEqualTo(false);
    assertThat(run(PROMPT0.apply(TAG, thunk(CONTROL.apply(TAG, receiver))))).isEqualTo(false);
  }

  @Test
  void theContinuationOfShiftHasAPromptAndThatOfControlHasNone() {
    UnaryOperator<Term> program =
        operator ->
            PROMPT.apply(
                TAG,
                thunk(
                    begin(
                        operator.apply(TAG, lambda(k -> LIST.apply(k.apply(num(0))))),
                        ABORT.apply(TAG, num(1)))));
    assertThat(run(program.apply(SHIFT))).isEqualTo(List.of(1));
    assertThat(run(program.apply(CONTROL))).isEqualTo(1);
  }

  @Test
  void bracketReleasesAndEnsuringCleansUpOnAnAbort() {
    Term use =
        lambda(
            resource ->
                ENSURING.apply(thunk(ABORT.apply(TAG, resource)), thunk(log.apply(num(1)))));
    assertThat(run(PROMPT.apply(TAG, thunk(BRACKET.apply(thunk(constant("file")), use, log)))))
        .isEqualTo("file");
    assertThat(events).containsExactly(1, "file");
  }

  @Test
  void discardRunsTheCleanupsOfAContinuation() {
    Term body = ENSURING.apply(thunk(SHIFT.apply(TAG, lambda(k -> k))), thunk(log.apply(num(2))));
    run(let("k", PROMPT.apply(TAG, thunk(body)), k -> begin(log.apply(num(1)), DISCARD.apply(k))));
    assertThat(events).containsExactly(1, 2);
  }

  @Test
  void marksAreFoundThroughFrames() {
    Term all = host("all", MarkSet.class, marks -> marks.all(MARK));
    Term lookups =
        LIST.apply(
            FIRST_MARK.apply(KEY, num(0)), ALL_MARKS.apply(KEY), all.apply(CURRENT_MARKS.apply()));
    assertThat(run(withMark(KEY, num(1), let("x", withMark(KEY, num(2), lookups), x -> x))))
        .isEqualTo(List.of(2, List.of(2, 1), List.of(2, 1)));
    assertThat(run(lookups)).isEqualTo(List.of(0, List.of(), List.of()));
  }

  @Test
  void eachKindOfClauseResumesInItsOwnWay() {
    Term listed = ON_RETURN.apply(LIST);
    Term body = thunk(ADD.apply(ASK.apply(num(1)), num(10)));
    Term resume = lambda((n, k) -> k.apply(n));
    assertThat(run(HANDLE.apply(ON_ANSWER.apply(listed, ASK, log), body))).isEqualTo(List.of(11));
    assertThat(run(HANDLE.apply(ON_ABORT.apply(listed, ASK, log), body))).isEqualTo(1);
    assertThat(run(HANDLE.apply(ON_CONTROL.apply(listed, ASK, resume), body)))
        .isEqualTo(List.of(11));
    assertThat(run(HANDLE.apply(ON_SHALLOW.apply(listed, ASK, resume), body))).isEqualTo(11);
  }

  @Test
  void catchingTakesOnlyItsClassOfFailure() {
    Term raise = thunk(RAISE.apply(constant(new IllegalStateException())));
    Term inner = CATCHING.apply(constant(IOException.class), lambda(e -> num(1)), raise);
    assertThat(
            run(
                CATCHING.apply(
                    constant(RuntimeException.class), lambda(e -> num(2)), thunk(inner))))
        .isEqualTo(2);
  }
}

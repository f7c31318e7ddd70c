package dev.segno.test.term;

import static dev.segno.term.Term.begin;
import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.host;
import static dev.segno.term.Term.ifElse;
import static dev.segno.term.Term.lambda;
import static dev.segno.term.Term.let;
import static dev.segno.term.Term.letrec;
import static dev.segno.term.Term.thunk;
import static dev.segno.term.Term.withMark;
import static dev.segno.test.term.Terms.ADD;
import static dev.segno.test.term.Terms.HERE;
import static dev.segno.test.term.Terms.IMMEDIATE;
import static dev.segno.test.term.Terms.KEY;
import static dev.segno.test.term.Terms.LIST;
import static dev.segno.test.term.Terms.MARK;
import static dev.segno.test.term.Terms.num;
import static dev.segno.test.term.Terms.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.term.Term;
import org.junit.jupiter.api.Test;

class OptimizerTest {
  private static final Term WORK = host("work", () -> 1).apply();
  private static final String MARKED = "(with-mark #<mark key 'key'> ";

  @Test
  void aMarkThatNothingCanObserveIsDropped() {
    assertOptimized(let("x", num(5), x -> withMark(KEY, num(1), x)), "5");
    assertOptimized(
        lambda(x -> withMark(KEY, x, ifElse(x, thunk(HERE), x.set(x)))),
        "(lambda (x) (if x (lambda () #<expr>) (set! x x)))");
  }

  @Test
  void theValueOfADroppedMarkIsStillComputed() {
    assertOptimized(withMark(KEY, WORK, num(2)), "(begin (work) 2)");
  }

  @Test
  void aMarkThatIsReplacedBeforeAnythingLooksIsDropped() {
    assertOptimized(withMark(KEY, num(1), withMark(KEY, num(2), WORK)), MARKED + "2 (work))");
  }

  @Test
  void aMarkStaysIfSomethingCanLookBeforeItIsReplaced() {
    Term replace = withMark(KEY, num(2), WORK);
    assertUnchanged(withMark(KEY, num(1), withMark(KEY, WORK, WORK)));
    assertUnchanged(withMark(KEY, num(1), begin(replace, replace)));
    assertUnchanged(lambda(x -> withMark(KEY, num(1), ifElse(x, replace, WORK))));
  }

  @Test
  void aMarkStaysAroundWhatMayRaiseSinceTheHandlerWouldSeeIt() {
    assertUnchanged(withMark(KEY, num(1), WORK));
    assertUnchanged(letrec("x", x -> withMark(KEY, num(1), x), x -> x));
    assertUnchanged(lambda(key -> withMark(key, num(1), num(2))));
  }

  @Test
  void aLetThatReturnsItsVariableNeverBecomesATailCall() {
    Term term = let("x", HERE, x -> x);
    assertUnchanged(term);
    assertUnchanged(thunk(term));
    assertUnchanged(LIST.apply(withMark(KEY, num(1), term)));
    assertThat(MARK.with(1, term.optimize().compile()).run()).isEqualTo("none");
  }

  @Test
  void thatLetGoesWhereTheFrameUnderItHasNoMarks() {
    assertOptimized(ADD.apply(num(1), let("x", WORK, x -> x)), "(+ 1 (work))");
  }

  @Test
  void anImmediateMarkThatTheTextShowsIsNotLookedUp() {
    assertOptimized(withMark(KEY, num(1), IMMEDIATE), "1");
    assertOptimized(withMark(KEY, constant(null), IMMEDIATE), "\"none\"");
    assertOptimized(LIST.apply(IMMEDIATE), "(list \"none\")");
  }

  @Test
  void anImmediateMarkThatTheCallerOrAnUnknownKeyMaySetIsLookedUp() {
    assertUnchanged(IMMEDIATE);
    assertUnchanged(lambda(key -> withMark(KEY, num(1), withMark(key, num(2), IMMEDIATE))));
  }

  @Test
  void constantsReachTheirUsesUnlessTheVariableIsAssigned() {
    assertOptimized(lambda((x, y) -> ifElse(x, WORK, y)).apply(constant(false), num(2)), "2");
    assertUnchanged(let("x", num(1), x -> begin(x.set(num(2)), x)));
  }

  @Test
  void anUnusedBindingGoesUnlessItsValueHasEffects() {
    assertOptimized(
        let("f", thunk(WORK), f -> let("x", WORK, x -> num(1))), "(let ([x (work)]) 1)");
  }

  @Test
  void aPositionSurvivesOptimization() {
    Term term = let("x", num(1), x -> x.apply().at("rules:3")).optimize();
    assertThatThrownBy(() -> run(term)).hasMessageContaining("in (1) at rules:3");
  }

  private static void assertOptimized(Term term, String expected) {
    assertThat(term.optimize()).hasToString(expected);
  }

  private static void assertUnchanged(Term term) {
    assertOptimized(term, term.toString());
  }
}

package dev.segno.test.term;

import static dev.segno.term.Operators.BARRIER;
import static dev.segno.term.Operators.CATCHING;
import static dev.segno.term.Operators.DYNAMIC_WIND;
import static dev.segno.term.Operators.ENSURING;
import static dev.segno.term.Operators.HANDLE;
import static dev.segno.term.Operators.ON_ABORT;
import static dev.segno.term.Operators.ON_RETURN;
import static dev.segno.term.Operators.PARAMETERIZE;
import static dev.segno.term.Operators.PROMPT;
import static dev.segno.term.Term.begin;
import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.embed;
import static dev.segno.term.Term.host;
import static dev.segno.term.Term.ifElse;
import static dev.segno.term.Term.lambda;
import static dev.segno.term.Term.let;
import static dev.segno.term.Term.letrec;
import static dev.segno.term.Term.thunk;
import static dev.segno.term.Term.withMark;
import static dev.segno.test.term.Terms.ADD;
import static dev.segno.test.term.Terms.IS_ZERO;
import static dev.segno.test.term.Terms.KEY;
import static dev.segno.test.term.Terms.LIST;
import static dev.segno.test.term.Terms.logTo;
import static dev.segno.test.term.Terms.num;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.term.Procedure;
import dev.segno.term.Stepper;
import dev.segno.term.Stepper.State;
import dev.segno.term.Term;
import dev.segno.term.TermException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StepperTest {
  private final List<Object> events = new ArrayList<>();
  private final Term log = logTo(events);

  @Test
  void operandsAreEvaluatedUnderFramesAndBranchesAreNot() {
    Term add1 = host("add1", Integer.class, n -> n + 1);
    Term term =
        let("x", num(7), x -> ADD.apply(x, ifElse(IS_ZERO.apply(num(0)), add1.apply(x), num(3))));
    assertThat(states(term))
        .map(State::toString)
        .containsExactly(
            "<(let ([x 7]) (+ x (if (zero? 0) (add1 x) 3))), {}, stop>",
            "<(+ x (if (zero? 0) (add1 x) 3)), {x=7}, stop>",
            "<x, {x=7}, (+ [] (if (zero? 0) (add1 x) 3)) :: stop>",
            "<(+ [] (if (zero? 0) (add1 x) 3)) :: stop, 7>",
            "<(if (zero? 0) (add1 x) 3), {x=7}, (+ 7 []) :: stop>",
            "<(zero? 0), {x=7}, (if [] (add1 x) 3) :: (+ 7 []) :: stop>",
            "<(if [] (add1 x) 3) :: (+ 7 []) :: stop, true>",
            "<(add1 x), {x=7}, (+ 7 []) :: stop>",
            "<x, {x=7}, (add1 []) :: (+ 7 []) :: stop>",
            "<(add1 []) :: (+ 7 []) :: stop, 7>",
            "<(+ 7 []) :: stop, 8>",
            "<stop, 15>");
  }

  @Test
  void marksBindingsAndDelimitersAreVisible() {
    Term inside = BARRIER.apply(thunk(withMark(KEY, num(1), constant("here"))));
    inside = PARAMETERIZE.apply(constant(Parameter.of("p", 0)), num(2), thunk(inside));
    inside = CATCHING.apply(constant(Exception.class), log, thunk(inside));
    inside = DYNAMIC_WIND.apply(thunk(begin()), thunk(inside), thunk(begin()));
    inside = ENSURING.apply(thunk(inside), thunk(begin()));
    inside =
        HANDLE.apply(
            ON_ABORT.apply(ON_RETURN.apply(log), constant(Effect.named("e")), log), thunk(inside));
    inside = PROMPT.apply(constant(PromptTag.named("t")), thunk(inside));
    assertThat(firstAt("\"here\"", inside).continuation())
        .containsExactly(
            "marks {key=1}",
            "barrier",
            "marks {#<exception handler>, p=2}",
            "wind",
            "cleanup",
            "handler of effect 'e'",
            "prompt for tag 't'");
  }

  @Test
  void aValueFromAnEmbeddedExprIsShownAtTheFrameThatGetsIt() {
    assertThat(states(LIST.apply(embed(Expr.of(1).map(n -> n + 1)))))
        .map(State::toString)
        .containsExactly(
            "<(list #<expr>), {}, stop>",
            "<#<expr>, {}, (list []) :: stop>",
            "<(list []) :: stop, 2>",
            "<stop, #<[2]>>");
    assertThat(states(embed(Expr.of(1))))
        .map(State::toString)
        .containsExactly("<#<expr>, {}, stop>", "<stop, 1>");
  }

  @Test
  void aStateShowsItsVariablesAsTheyWereThen() {
    Term term =
        letrec("x", x -> ADD.apply(num(0), num(1)), x -> begin(x.set(num(2)), x.set(num(3)), x));
    assertThat(
            states(term).stream()
                .filter(state -> !state.isReturning())
                .map(State::environment)
                .distinct())
        .containsExactly(Map.of(), Map.of("x", 1), Map.of("x", 2), Map.of("x", 3));
  }

  @Test
  void nothingRunsAheadOfTheStateThatIsAskedFor() {
    try (Stepper stepper = Stepper.of(begin(log.apply(num(1)), log.apply(num(2))))) {
      stepper.next();
      State call = stepper.next();
      assertThat(call.control()).isEqualTo("(log 1)");
      assertThatThrownBy(call::value).hasMessageContaining("Check isReturning()");
      assertThat(events).isEmpty();
      assertThat(stepper.next().value()).isEqualTo(1);
      assertThat(events).containsExactly(1);
    }
  }

  @Test
  void closingRunsThePendingCleanupsOnce() {
    Term endless = letrec("f", f -> thunk(f.apply()), f -> f.apply());
    Stepper stepper = Stepper.of(ENSURING.apply(thunk(endless), thunk(log.apply(num(1)))));
    IntStream.range(0, 100).forEach(i -> stepper.next());
    assertThat(events).isEmpty();
    stepper.close();
    stepper.close();
    assertThat(events).containsExactly(1);
    assertThatThrownBy(stepper::next).isInstanceOf(NoSuchElementException.class);
  }

  @Test
  void aFailureComesOutOfItsStepAndEndsTheRun() {
    Stepper stepper = Stepper.of(num(1).apply());
    stepper.next();
    assertThatThrownBy(stepper::next).isInstanceOf(TermException.class);
    assertThat(stepper.hasNext()).isFalse();
  }

  @Test
  void aClosureThatOutlivesItsStepperStillWorks() {
    Stepper stepper = Stepper.of(lambda(x -> ADD.apply(x, x)));
    stepper.next();
    Procedure twice = (Procedure) stepper.next().value();
    assertThat(twice.call(2).run()).isEqualTo(4);
    assertThat(stepper.hasNext()).isFalse();
  }

  @Test
  void aTermCannotAdvanceItsOwnStepper() {
    List<Stepper> self = new ArrayList<>();
    self.add(Stepper.of(host("step", () -> self.get(0).next()).apply()));
    assertThatThrownBy(() -> self.get(0).forEachRemaining(events::add))
        .isInstanceOf(ControlException.class)
        .hasMessageContaining("already taking a step");
  }

  @Test
  void aLineShowsOnlyTheTopOfALongEnvironmentAndContinuation() {
    Term term = LIST.apply(thunk(constant("here")).apply());
    for (int i = 0; i < 20; i++) {
      Term inner = term;
      term = let("v" + i, num(i), v -> LIST.apply(inner));
    }
    State state = firstAt("\"here\"", term);
    assertThat(state.environment()).hasSize(20);
    assertThat(state.continuation()).hasSize(21);
    assertThat(state.toString()).contains("v11=11, ...}").endsWith("(list []) :: ... :: stop>");
  }

  private static State firstAt(String control, Term term) {
    return states(term).stream().filter(s -> s.control().equals(control)).findFirst().orElseThrow();
  }

  private static List<State> states(Term term) {
    List<State> states = new ArrayList<>();
    Stepper.of(term).forEachRemaining(states::add);
    return states;
  }
}

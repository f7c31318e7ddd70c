package dev.segno.test.term;

import static dev.segno.term.Operators.ABORT;
import static dev.segno.term.Operators.BARRIER;
import static dev.segno.term.Operators.CALL_CC;
import static dev.segno.term.Operators.CATCHING;
import static dev.segno.term.Operators.ENSURING;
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
import static dev.segno.test.term.Terms.logTo;
import static dev.segno.test.term.Terms.num;
import static dev.segno.test.term.Terms.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.term.Procedure;
import dev.segno.term.Stepper;
import dev.segno.term.Term;
import dev.segno.term.TermException;
import dev.segno.term.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class ErrorsTest {
  private final Variable stray = Variable.named("y");

  @Test
  void anUnboundVariableIsRefusedBeforeAnythingRunsEvenInDeadCode() {
    Term term =
        let("f", lambda(x -> ifElse(constant(true), x, ADD.apply(x, stray).at("rules:7"))), f -> f);
    for (ThrowingCallable use :
        List.<ThrowingCallable>of(term::compile, term::optimize, () -> Stepper.of(term))) {
      assertThatThrownBy(use)
          .isInstanceOf(TermException.class)
          .hasMessage(
              "The variable y is not bound, in (+ x y) in procedure f at rules:7. Bind that same"
                  + " Variable object with lambda, let or letrec.");
    }
  }

  @Test
  void aVariableIsUnboundInItsOwnValueAndAfterItsBody() {
    Term binder = let(List.of(stray.is(num(1))), stray);
    for (Term term :
        List.of(let(List.of(stray.is(stray)), num(1)), begin(binder, stray), stray.set(num(1)))) {
      assertThatThrownBy(term::compile).hasMessageStartingWith("The variable y is not bound");
    }
  }

  @Test
  void aWrongArgumentCountNamesTheProcedureAndTheCall() {
    assertFails(
        let("f", lambda((x, y) -> x), f -> let("g", thunk(f.apply(num(1))), g -> g.apply()))
            .at("a:1"),
        "#<procedure f> is called with 1 argument, in (f 1) in procedure g at a:1. Pass 2.");
    assertFails(
        lambda(x -> x).apply(),
        "#<(lambda (x) x)> is called with 0 arguments, in ((lambda (x) x)). Pass 1.");
    assertFails(ADD.apply(num(1)), "+ is called with 1 argument, in (+ 1). Pass 2.");
    assertFails(CALL_CC.apply(), "call/cc is called with 0 arguments, in (call/cc). Pass 1 or 2.");
  }

  @Test
  void aWrongCountInTheCallThatAnOperatorMakesNamesTheOperator() {
    assertFails(
        BARRIER.apply(lambda(x -> x)),
        "#<(lambda (x) x)> is called with 0 arguments, in (barrier (lambda (x) x)). Pass 1.");
  }

  @Test
  void aContinuationTakesOneArgument() {
    assertThatThrownBy(() -> run(CALL_CC.apply(lambda("k", k -> k.apply()))))
        .hasMessageEndingWith("is called with 0 arguments, in (k). Pass 1.");
  }

  @Test
  void aWrongCountFromJavaIsRaisedWhenTheCallRuns() {
    Expr<Object> call = ((Procedure) run(let("f", thunk(num(1)), f -> f))).call(1);
    assertThatThrownBy(call::run)
        .hasMessage("#<procedure f> is called with 1 argument, in a call from Java code. Pass 0.");
  }

  @Test
  void applyingANonProcedureNamesTheValueAndTheCall() {
    assertThatThrownBy(() -> run(let("n", num(5), n -> n.apply(num(1)))))
        .isInstanceOf(TermException.class)
        .hasMessageStartingWith("Cannot apply 5 (Integer), which is not a procedure, in (n 1).");
    assertThatThrownBy(() -> run(constant(null).apply()))
        .hasMessageStartingWith("Cannot apply null,");
  }

  @Test
  void usingALetrecVariableTooEarlyNamesItAndTheForm() {
    String fix = ". Bind it earlier, or put this use inside a lambda that is called later.";
    assertFails(
        letrec("x", x -> ADD.apply(x, num(1)), x -> x),
        "The variable x is read before letrec has given it a value, in (+ x 1)" + fix);
    assertFails(
        letrec("x", x -> x.set(num(1)), x -> x),
        "The variable x is assigned before letrec has given it a value, in (set! x 1)" + fix);
  }

  @Test
  void anArgumentOfTheWrongTypeNamesItsPosition() {
    assertFails(
        ADD.apply(num(1), constant("2")),
        "Argument 2 of + is \"2\" (String), in (+ 1 \"2\"). Pass an instance of Integer.");
    assertFails(
        ABORT.apply(constant(null), num(1)),
        "Argument 1 of abort is null, in (abort null 1). Pass an instance of PromptTag.");
    assertFails(
        BARRIER.apply(num(1)),
        "Argument 1 of barrier is 1 (Integer), in (barrier 1). Pass a procedure.");
    assertFails(
        withMark(num(1), num(2), num(3)),
        "The key of with-mark is 1 (Integer), in (with-mark 1 2 3). Pass an instance of MarkKey.");
  }

  @Test
  void aProcedureThatReturnsNullIsNamedByItsCall() {
    Procedure broken = arguments -> null;
    assertThatThrownBy(() -> run(let("f", constant(broken), f -> f.apply())))
        .hasMessageStartingWith("A Procedure returned null where an Expr is due, in (f).");
  }

  @Test
  void aMistakeIsAnOrdinaryFailureThatRunsCleanupsAndCanBeCaught() {
    List<Object> events = new ArrayList<>();
    Term guarded = ENSURING.apply(thunk(num(1).apply()), thunk(logTo(events).apply(num(2))));
    assertThat(
            run(CATCHING.apply(constant(TermException.class), lambda(e -> num(3)), thunk(guarded))))
        .isEqualTo(3);
    assertThat(events).containsExactly(2);
  }

  @Test
  void aMessageIsOneShortLineWhateverTheTermHolds() {
    Term term = constant("x\n".repeat(10_000)).apply().at("a\nb");
    assertThatThrownBy(() -> run(term))
        .message()
        .hasLineCount(1)
        .hasSizeLessThan(500)
        .contains("at a\\nb");
  }

  @Test
  void theBuilderRefusesMalformedTermsAtOnce() {
    assertThatThrownBy(() -> lambda(List.of(stray, stray), stray))
        .hasMessageContaining("binds y twice");
    assertThatThrownBy(() -> lambda(x -> null)).hasMessageContaining("Term.constant(null)");
    assertThatThrownBy(() -> host("f", int.class, n -> n)).hasMessageContaining("wrapper class");
  }

  @Test
  void sharingCannotMakeATermTooLargeToCompile() {
    assertThatThrownBy(() -> Stream.iterate(num(1), t -> ADD.apply(t, t)).skip(100).findFirst())
        .isInstanceOf(TermException.class)
        .hasMessageContaining("the limit is 10000000");
  }

  private static void assertFails(Term term, String message) {
    assertThatThrownBy(term.compile()::run).isInstanceOf(TermException.class).hasMessage(message);
  }
}

package dev.segno.test.term;

import static dev.segno.term.Operators.CALL_CC;
import static dev.segno.term.Operators.RUN;
import static dev.segno.term.Term.begin;
import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.host;
import static dev.segno.term.Term.ifElse;
import static dev.segno.term.Term.lambda;
import static dev.segno.term.Term.let;
import static dev.segno.term.Term.letrec;
import static dev.segno.term.Term.thunk;
import static dev.segno.test.term.Terms.ADD;
import static dev.segno.test.term.Terms.IS_ZERO;
import static dev.segno.test.term.Terms.LIST;
import static dev.segno.test.term.Terms.logTo;
import static dev.segno.test.term.Terms.num;
import static dev.segno.test.term.Terms.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ContinuationOverflow;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.generator.Engine;
import dev.segno.term.Term;
import dev.segno.term.Variable;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EvaluationTest {
  private final List<Object> events = new ArrayList<>();
  private final Term log = logTo(events);

  @Test
  void operatorAndOperandsRunFromLeftToRightWithOrWithoutFrames() {
    Term viaCall = lambda(x -> log.apply(x));
    Term term =
        begin(log.apply(num(0)), LIST)
            .apply(
                log.apply(num(1)), viaCall.apply(num(2)), log.apply(num(3)), viaCall.apply(num(4)));
    assertThat(run(term)).isEqualTo(List.of(1, 2, 3, 4));
    assertThat(events).containsExactly(0, 1, 2, 3, 4);
  }

  @Test
  void anOperandIsReadBeforeALaterOneAssignsIt() {
    Term term = let("x", num(1), x -> LIST.apply(x, thunk(begin(x.set(num(2)), x)).apply(), x));
    assertThat(run(term)).isEqualTo(List.of(1, 2, 2));
  }

  @Test
  void variablesWithOneNameAreStillTwo() {
    assertThat(run(let("x", num(1), a -> let("x", num(2), b -> LIST.apply(a, b)))))
        .isEqualTo(List.of(1, 2));
  }

  @Test
  void oneVariableBoundTwiceRefersToTheNearestBinder() {
    Variable x = Variable.named("x");
    Term inner = let(List.of(x.is(ADD.apply(x, num(1)))), x);
    assertThat(run(let(List.of(x.is(num(1))), LIST.apply(inner, x)))).isEqualTo(List.of(2, 1));
  }

  @Test
  void onlyFalseIsFalse() {
    Stream<Object> tests = Stream.of(false, true, null, 0, "");
    assertThat(tests.map(test -> run(ifElse(constant(test), num(1), num(0)))))
        .containsExactly(0, 1, 1, 1, 1);
  }

  @Test
  void anEmptyBeginAndAnAssignmentGiveNull() {
    assertThat(run(let("x", num(1), x -> LIST.apply(begin(), x.set(num(2))))))
        .isEqualTo(Arrays.asList(null, null));
  }

  @Test
  void anExprIsAValueLikeAnyOtherUntilItIsRun() {
    Expr<Integer> program = Expr.of(7);
    Term made = host("make", () -> program);
    assertThat(run(constant(program))).isSameAs(program);
    assertThat(run(lambda(f -> f.apply()).apply(made))).isSameAs(program);
    assertThat(run(let("p", thunk(made.apply()).apply(), p -> p))).isSameAs(program);
    assertThat(run(RUN.apply(made.apply()))).isEqualTo(7);
  }

  @Test
  void eachRunHasVariablesOfItsOwnOnAnyThread() {
    Expr<Object> count =
        let("n", num(0), n -> begin(countDown(1000, n.set(ADD.apply(n, num(1)))), n)).compile();
    assertThat(IntStream.range(0, 64).parallel().mapToObj(i -> count.run())).containsOnly(1000);
  }

  @Test
  void eachResumptionKeepsItsOwnOperandsAndGetsFreshCells() {
    Effect<Object, Object> choose = Effect.named("choose");
    Term pick = constant(choose).apply();
    Term term = LIST.apply(pick, let("x", pick, x -> begin(x.set(ADD.apply(x, num(10))), x)));
    List<Object> results = new ArrayList<>();
    Handler.<Object, Object>returning(results::add)
        .control(choose, (none, k) -> k.resume(1).then(k.resume(2)))
        .handle(term.compile())
        .run();
    assertThat(results)
        .containsExactly(List.of(1, 11), List.of(1, 12), List.of(2, 11), List.of(2, 12));
  }

  @Test
  void tailCallsTakeNoFramesAndOthersCountAgainstTheLimit() {
    Parameter<Long> limit = Control.maxDepth();
    assertThat(limit.with(100L, countDown(100_000, num(0)).compile()).run()).isEqualTo("done");
    Term runaway = letrec("f", f -> thunk(ADD.apply(num(1), f.apply())), f -> f.apply());
    assertThatThrownBy(limit.with(10_000L, runaway.compile())::run)
        .isInstanceOf(ContinuationOverflow.class);
  }

  @Test
  void anEndlessTermCanBePausedAndAnyFuelMakesProgress() {
    Term endless = letrec("f", f -> thunk(f.apply()), f -> f.apply());
    assertThat(Engine.of(endless.compile()).run(10_000)).isInstanceOf(Engine.Paused.class);

    Engine.Outcome<Object> outcome = Engine.of(countDown(50, num(0)).compile()).run(1);
    int slices = 1;
    for (; outcome instanceof Engine.Paused<Object> paused && slices < 10_000; slices++) {
      outcome = paused.rest().run(1);
    }
    assertThat(outcome).isEqualTo(new Engine.Finished<>("done", 0));
    assertThat(slices).isGreaterThan(50);
  }

  @Test
  void aClosureLetsGoOfTheVariablesThatItDoesNotUse() throws InterruptedException {
    assertResultLetsGo(needed -> thunk(needed));
  }

  @Test
  void aFrameLetsGoOfTheVariablesThatItsRestDoesNotUse() throws InterruptedException {
    assertResultLetsGo(needed -> LIST.apply(CALL_CC.apply(lambda(k -> k)), needed));
  }

  private static void assertResultLetsGo(UnaryOperator<Term> holder) throws InterruptedException {
    List<WeakReference<Object>> made = new ArrayList<>();
    Term make =
        host(
            "make",
            () -> {
              Object value = new Object();
              made.add(new WeakReference<>(value));
              return value;
            });
    Object result =
        run(
            lambda("dead", "live", (dead, live) -> holder.apply(live))
                .apply(make.apply(), make.apply()));
    for (int tries = 0; tries < 50 && !made.get(0).refersTo(null); tries++) {
      System.gc();
      Thread.sleep(10);
    }
    assertThat(made).extracting(reference -> reference.refersTo(null)).containsExactly(true, false);
    Reference.reachabilityFence(result);
  }

  private static Term countDown(int turns, Term body) {
    return letrec(
        "loop",
        loop ->
            lambda(
                n ->
                    ifElse(
                        IS_ZERO.apply(n),
                        constant("done"),
                        begin(body, loop.apply(ADD.apply(n, num(-1)))))),
        loop -> loop.apply(num(turns)));
  }
}

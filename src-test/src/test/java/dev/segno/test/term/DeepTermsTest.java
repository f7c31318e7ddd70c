package dev.segno.test.term;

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
import static dev.segno.term.Term.variadic;
import static dev.segno.term.Term.withMark;
import static dev.segno.test.term.Terms.ADD;
import static dev.segno.test.term.Terms.IS_ZERO;
import static dev.segno.test.term.Terms.num;
import static dev.segno.test.term.Terms.run;
import static dev.segno.test.term.Terms.step;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.PromptTag;
import dev.segno.term.Term;
import dev.segno.term.Variable;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A pass that recursed would overflow the stack here, and a quadratic one would not end. */
class DeepTermsTest {
  private static final int DEPTH = 100_000;

  /** The constant 1, hidden from the optimiser. */
  private static final Term ONE = host("one", () -> 1).apply();

  @Test
  void everyFormNestsToAnyDepth() {
    Term tag = constant(PromptTag.named("tag"));
    BiFunction<Integer, Term, Term> layer =
        (i, t) ->
            switch (i % 10) {
              case 0 -> ifElse(t, ONE, ONE);
              case 1 -> ifElse(ONE, t, ONE);
              case 2 -> begin(t, ONE).at("line " + i);
              case 3 -> withMark(constant(MarkKey.named("key")), ONE, t);
              case 4 -> letrec("x", x -> t, x -> x);
              case 5 -> let("x", ONE, x -> begin(x.set(t), x));
              case 6 -> PROMPT.apply(tag, thunk(t));
              case 7 -> ADD.apply(num(0), t);
              case 8 -> ADD.apply(t, num(0));
              default -> lambda(x -> t).apply(ONE);
            };
    assertEveryPassWorks(nest(ONE, layer), 1);
  }

  @Test
  void theInnermostOfAChainOfLetsReachesEveryVariable() {
    List<Variable> variables = variables();
    Term index = variadic("in-order?", DeepTermsTest::isInOrder);
    Term term =
        nest(
            index.apply(variables.toArray(Term[]::new)),
            (i, t) -> let(List.of(variables.get(i).is(embed(Expr.of(i)))), t));
    assertEveryPassWorks(term, true);
  }

  @Test
  void theInnermostOfAChainOfLambdasReachesEveryVariable() {
    List<Variable> variables = variables();
    Term body =
        variadic("in-order?", DeepTermsTest::isInOrder).apply(variables.toArray(Term[]::new));
    Term curried = nest(body, (i, t) -> lambda(List.of(variables.get(i)), t));
    assertThat(run(nest(curried, (i, t) -> t.apply(num(DEPTH - 1 - i))))).isEqualTo(true);
  }

  @Test
  void aLoopUnderAChainOfBindersReadsAFarVariableQuickly() {
    Variable far = Variable.named("far");
    Term loop =
        letrec(
            "loop",
            f -> lambda(n -> ifElse(IS_ZERO.apply(n), far, f.apply(ADD.apply(n, far)))),
            f -> f.apply(num(-DEPTH)));
    Term chain = nest(loop, (i, t) -> let("x", far, x -> t));
    assertThat(run(let(List.of(far.is(ONE)), chain))).isEqualTo(1);
  }

  @Test
  void aChainOfHostCallsGetsFramesBeforeTheStackRunsOut() {
    assertThat(run(nest(num(0), (i, t) -> ADD.apply(t, num(1))))).isEqualTo(DEPTH);
  }

  @Test
  void formsMayBeAsWide() {
    List<Variable> variables = variables();
    Term[] steps = IntStream.range(0, DEPTH).mapToObj(i -> embed(Expr.of(i))).toArray(Term[]::new);
    List<Term.Binding> bindings =
        IntStream.range(0, DEPTH).mapToObj(i -> variables.get(i).is(steps[i])).toList();
    Term check = variadic("in-order?", DeepTermsTest::isInOrder).apply(steps);
    assertThat(run(letrec(bindings, check).optimize())).isEqualTo(true);
  }

  private static void assertEveryPassWorks(Term term, Object value) {
    assertThat(run(term)).isEqualTo(value);
    assertThat(run(term.optimize())).isEqualTo(value);
    assertThat(step(term)).isEqualTo(value);
    String text = term.toString();
    assertThat(text.length()).isBetween(DEPTH, 300 * DEPTH);
    assertThat(text.chars().map(c -> c == '(' ? 1 : c == ')' ? -1 : 0).sum()).isZero();
  }

  /** Wraps from the inside out, so layer 0 is the innermost. */
  private static Term nest(Term innermost, BiFunction<Integer, Term, Term> layer) {
    Term term = innermost;
    for (int i = 0; i < DEPTH; i++) {
      term = layer.apply(i, term);
    }
    return term;
  }

  private static List<Variable> variables() {
    return Stream.generate(() -> Variable.named("v")).limit(DEPTH).toList();
  }

  private static boolean isInOrder(List<Object> values) {
    return values.equals(IntStream.range(0, DEPTH).boxed().toList());
  }
}

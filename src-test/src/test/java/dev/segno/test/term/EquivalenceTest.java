package dev.segno.test.term;

import static dev.segno.term.Operators.ABORT;
import static dev.segno.term.Operators.ALL_MARKS;
import static dev.segno.term.Operators.IMMEDIATE_MARK;
import static dev.segno.term.Operators.PROMPT;
import static dev.segno.term.Operators.WITH_HANDLER;
import static dev.segno.term.Term.begin;
import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.ifElse;
import static dev.segno.term.Term.lambda;
import static dev.segno.term.Term.let;
import static dev.segno.term.Term.letrec;
import static dev.segno.term.Term.thunk;
import static dev.segno.term.Term.withMark;
import static dev.segno.test.term.Terms.HERE;
import static dev.segno.test.term.Terms.IMMEDIATE;
import static dev.segno.test.term.Terms.KEY;
import static dev.segno.test.term.Terms.LIST;
import static dev.segno.test.term.Terms.logTo;
import static dev.segno.test.term.Terms.num;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.MarkKey;
import dev.segno.PromptTag;
import dev.segno.term.Term;
import dev.segno.term.TermException;
import dev.segno.term.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Compiling, optimising and stepping agree on terms that are dense with marks and binders. */
class EquivalenceTest {
  private static final Term OTHER_KEY = constant(MarkKey.named("other"));

  @Property(tries = 1000, seed = "20261221")
  void optimizedAndSteppedTermsBehaveAsPlainOnes(@ForAll long seed) {
    List<Object> events = new ArrayList<>();
    Term log = logTo(events);
    Term term = new RandomTerms(new Random(seed), log).term(5, List.of());

    Term optimized = term.optimize();
    List<Object> expected = observe(term, log, events, Terms::run);
    assertThat(observe(optimized, log, events, Terms::run))
        .as("%s%noptimised to%n%s", term, optimized)
        .isEqualTo(expected);
    assertThat(observe(term, log, events, Terms::step)).as("%s", term).isEqualTo(expected);
  }

  /** Runs on a marked frame, under a handler that records the marks at a failure. */
  private static List<Object> observe(
      Term term, Term log, List<Object> events, Function<Term, Object> way) {
    Term tag = constant(PromptTag.named("failure"));
    Term handler =
        lambda(e -> ABORT.apply(tag, LIST.apply(ALL_MARKS.apply(KEY), ALL_MARKS.apply(OTHER_KEY))));
    Term marked = withMark(KEY, constant("outside"), term);
    Term handled = WITH_HANDLER.apply(constant(TermException.class), handler, thunk(marked));
    events.clear();
    way.apply(log.apply(PROMPT.apply(tag, thunk(handled))));
    return new ArrayList<>(events);
  }

  /** Terms that end, and whose values are data. Three variables are bound again and again. */
  private static final class RandomTerms {
    private final List<Variable> variables = Stream.of("a", "b", "c").map(Variable::named).toList();
    private final Random random;
    private final Term log;

    RandomTerms(Random random, Term log) {
      this.random = random;
      this.log = log;
    }

    Term term(int depth, List<Variable> scope) {
      if (depth == 0 || random.nextInt(8) == 0) {
        return leaf(scope);
      }
      Variable x = pick(variables);
      List<Variable> wider = Stream.concat(scope.stream(), Stream.of(x)).toList();
      Supplier<Term> part = () -> term(depth - 1, scope);
      Supplier<Term> body = () -> term(depth - 1, wider);
      return switch (random.nextInt(14)) {
        case 0, 1, 2 -> withMark(pick(List.of(KEY, KEY, OTHER_KEY)), leaf(scope), part.get());
        case 3 -> withMark(ifElse(leaf(scope), KEY, OTHER_KEY), part.get(), part.get());
        case 4 -> let(List.of(x.is(part.get())), body.get());
        case 5 -> let(List.of(x.is(part.get())), x);
        case 6 ->
            letrec(
                List.of(x.is(random.nextInt(4) == 0 ? body.get() : leaf(List.of()))), body.get());
        case 7 -> lambda(List.of(x), body.get()).apply(part.get());
        case 8 ->
            let(
                "f",
                lambda(List.of(x), body.get()),
                f -> begin(f.apply(part.get()), f.apply(num(0))));
        case 9 -> ifElse(part.get(), part.get(), part.get());
        case 10 -> begin(part.get(), part.get()).at("position");
        case 11 -> scope.isEmpty() ? part.get() : pick(scope).set(part.get());
        case 12 -> IMMEDIATE_MARK.apply(KEY, lambda(List.of(x), body.get()), leaf(scope));
        default -> log.apply(LIST.apply(part.get(), part.get()));
      };
    }

    private Term leaf(List<Variable> scope) {
      if (!scope.isEmpty() && random.nextInt(3) == 0) {
        return pick(scope);
      }
      return random.nextBoolean()
          ? constant(pick(Arrays.asList(1, 2, 3, false, null)))
          : pick(List.of(HERE, IMMEDIATE, ALL_MARKS.apply(KEY), ALL_MARKS.apply(OTHER_KEY)));
    }

    private <T> T pick(List<T> items) {
      return items.get(random.nextInt(items.size()));
    }
  }
}

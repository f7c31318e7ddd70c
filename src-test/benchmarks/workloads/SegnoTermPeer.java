import static dev.segno.term.Operators.ALL_MARKS;
import static dev.segno.term.Operators.CALL_CC;
import static dev.segno.term.Operators.HANDLE;
import static dev.segno.term.Operators.ON_ABORT;
import static dev.segno.term.Operators.ON_CONTROL;
import static dev.segno.term.Operators.ON_RETURN;
import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.host;
import static dev.segno.term.Term.ifElse;
import static dev.segno.term.Term.lambda;
import static dev.segno.term.Term.let;
import static dev.segno.term.Term.letrec;
import static dev.segno.term.Term.thunk;
import static dev.segno.term.Term.withMark;

import dev.segno.MarkKey;
import dev.segno.effect.Effect;
import dev.segno.term.Term;
import dev.segno.term.Variable;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;

/** Three workloads as terms. Building and compiling the term is part of the timed run. */
public final class SegnoTermPeer implements Harness.Peer {
  private static final Term ZERO = constant(0L);
  private static final Term ONE = constant(1L);
  private static final Term ADD = host("+", Long.class, Long.class, Long::sum);
  private static final Term SUBTRACT = host("-", Long.class, Long.class, (a, b) -> a - b);
  private static final Term LESS = host("<", Long.class, Long.class, (a, b) -> a < b);

  @Override
  public LongUnaryOperator workload(String name) {
    return switch (name) {
      case "ctak" -> running(SegnoTermPeer::ctak);
      case "nqueens" -> running(SegnoTermPeer::queens);
      case "mark_set_loop" -> running(SegnoTermPeer::markSetLoop);
      default -> throw new IllegalArgumentException(name);
    };
  }

  private static LongUnaryOperator running(LongFunction<Term> program) {
    return n -> (Long) program.apply(n).compile().run();
  }

  private static Term ctak(long n) {
    Variable step = Variable.named("step");
    Variable k = Variable.named("k");
    Variable x = Variable.named("x");
    Variable y = Variable.named("y");
    Variable z = Variable.named("z");
    Term branch =
        tak(
            step,
            tak(step, SUBTRACT.apply(x, ONE), y, z),
            tak(step, SUBTRACT.apply(y, ONE), z, x),
            tak(step, SUBTRACT.apply(z, ONE), x, y));
    Term definition = lambda(List.of(k, x, y, z), ifElse(LESS.apply(y, x), branch, k.apply(z)));
    return letrec(
        List.of(step.is(definition)), tak(step, constant(3 * n), constant(2 * n), constant(n)));
  }

  private static Term tak(Term step, Term x, Term y, Term z) {
    return CALL_CC.apply(lambda("k", k -> step.apply(k, x, y, z)));
  }

  /** The test of a square is the same Java method that the Expr form calls. */
  private static Term queens(long n) {
    Term pick = constant(Effect.named("pick"));
    Term fail = constant(Effect.named("fail"));
    Term attacked = host("attacked?", Long.class, Numbers.class, CapturingEffects::attacked);
    Term cons = host("cons", Long.class, Numbers.class, Numbers::new);
    Variable place = Variable.named("place");
    Variable columns = Variable.named("columns");
    Variable placed = Variable.named("placed");
    Term addQueen =
        let(
            "row",
            pick.apply(constant(n)),
            row -> ifElse(attacked.apply(row, placed), fail.apply(), cons.apply(row, placed)));
    Term placeAll =
        ifElse(
            LESS.apply(columns, ONE),
            constant(null),
            let(List.of(placed.is(place.apply(SUBTRACT.apply(columns, ONE)))), addQueen));
    Term handler = ON_RETURN.apply(lambda(board -> ONE));
    handler = ON_ABORT.apply(handler, fail, lambda(nothing -> ZERO));
    handler = ON_CONTROL.apply(handler, pick, lambda("size", "k", SegnoTermPeer::sumOverRows));
    return letrec(
        List.of(place.is(lambda(List.of(columns), placeAll))),
        HANDLE.apply(handler, thunk(place.apply(constant(n)))));
  }

  private static Term sumOverRows(Term size, Term k) {
    return letrec(
        "loop",
        loop ->
            lambda(
                "row",
                "sum",
                (row, sum) ->
                    ifElse(
                        LESS.apply(size, row),
                        sum,
                        let(
                            "count",
                            k.apply(row),
                            count -> loop.apply(ADD.apply(row, ONE), ADD.apply(sum, count))))),
        loop -> loop.apply(ONE, ZERO));
  }

  private static Term markSetLoop(long n) {
    Term key = constant(MarkKey.named("key"));
    Term total = host("total", List.class, SegnoTermPeer::total);
    return letrec(
        "loop",
        loop ->
            lambda(
                "i",
                i ->
                    ifElse(
                        LESS.apply(constant(n), i),
                        total.apply(ALL_MARKS.apply(key)),
                        withMark(key, i, loop.apply(ADD.apply(i, ONE))))),
        loop -> loop.apply(ONE));
  }

  private static long total(List<?> marks) {
    return marks.stream().mapToLong(Long.class::cast).sum();
  }
}

package dev.segno.test.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AddLifecycleHook;

/** Pairs of programs that nothing can tell apart, whatever their parts do. */
@PropertyDefaults(tries = 200, edgeCases = EdgeCasesMode.NONE)
@AddLifecycleHook(LongRun.class)
class HandlerLawsTest {
  private static final String SEED = "2013";
  private static final int MAX_FORKS = 4;

  private final Effect<Integer, Integer> ask = Effect.named("ask");
  private final Effect<Integer, Integer> fork = Effect.named("fork");
  private final State<Integer> state = State.named("state");
  private final List<String> trace = new ArrayList<>();
  private int forks;

  enum Kind {
    VALUE,
    LOG,
    ASK,
    ASK_TWICE,
    FORK,
    BOTH,
    READ,
    WRITE,
    OWN_STATE,
    OWN_HANDLER
  }

  @Provide
  Arbitrary<Tree<Kind>> plan() {
    return Tree.of(Kind.class, 3);
  }

  @Property(seed = SEED)
  void bindIsAssociative(
      @ForAll("plan") Tree<Kind> first,
      @ForAll("plan") Tree<Kind> second,
      @ForAll("plan") Tree<Kind> third) {
    assertSame(
        build(first).flatMap(after(second)).flatMap(after(third)),
        build(first).flatMap(x -> after(second).apply(x).flatMap(after(third))));
  }

  @Property(seed = SEED)
  void handlerWithNoClauseForTheBodysEffectsIsABind(
      @ForAll("plan") Tree<Kind> body, @ForAll("plan") Tree<Kind> onReturn) {
    Effect<Integer, Integer> unused = Effect.named("unused");
    assertSame(
        returning(onReturn).control(unused, (x, k) -> k.resume(x)).handle(build(body)),
        build(body).flatMap(after(onReturn)));
  }

  @Property(seed = SEED)
  void performIsItsClauseWithTheHandledRestAsContinuation(
      @ForAll("plan") Tree<Kind> clause,
      @ForAll("plan") Tree<Kind> rest,
      @ForAll("plan") Tree<Kind> onReturn) {
    Handler<Integer, Integer> handler =
        returning(onReturn).control(ask, (x, k) -> resumeTwice(clause, x, k::resume));
    assertSame(
        handler.handle(ask.perform(7).flatMap(after(rest))),
        resumeTwice(clause, 7, x -> handler.handle(after(rest).apply(x))));
  }

  @Property(seed = SEED)
  void answerIsControlThatResumesOnceAtItsEnd(
      @ForAll("plan") Tree<Kind> body,
      @ForAll("plan") Tree<Kind> clause,
      @ForAll("plan") Tree<Kind> onReturn) {
    assertSame(
        returning(onReturn).answer(ask, after(clause)).handle(build(body)),
        returning(onReturn)
            .control(ask, (x, k) -> after(clause).apply(x).flatMap(k::resume))
            .handle(build(body)));
  }

  @Property(seed = SEED)
  void abortIsControlThatDiscards(
      @ForAll("plan") Tree<Kind> body,
      @ForAll("plan") Tree<Kind> clause,
      @ForAll("plan") Tree<Kind> onReturn) {
    Expr<Integer> guarded = build(body).ensuring(log("cleanup", 0));
    assertSame(
        returning(onReturn).abort(ask, after(clause)).handle(guarded),
        returning(onReturn)
            .control(ask, (x, k) -> k.discard().then(after(clause).apply(x)))
            .handle(guarded));
  }

  @Property(seed = SEED)
  void deepIsShallowThatHandlesEachResumptionAgain(
      @ForAll("plan") Tree<Kind> body,
      @ForAll("plan") Tree<Kind> clause,
      @ForAll("plan") Tree<Kind> onReturn) {
    assertSame(
        returning(onReturn)
            .control(ask, (x, k) -> resumeTwice(clause, x, k::resume))
            .handle(build(body)),
        shallowly(build(body), clause, onReturn));
  }

  @Property(seed = SEED)
  void readGivesWhatWasWrittenLast(@ForAll("plan") Tree<Kind> rest) {
    assertSame(
        state.write(1).then(state.write(2)).then(state.read()).flatMap(after(rest)),
        state.write(2).thenReturn(2).flatMap(after(rest)));
  }

  @Property(seed = SEED)
  void writingWhatWasReadChangesNothing(
      @ForAll("plan") Tree<Kind> before, @ForAll("plan") Tree<Kind> rest) {
    assertSame(
        build(before).then(state.read()).flatMap(state::write).then(build(rest)),
        build(before).then(build(rest)));
  }

  @Property(seed = SEED)
  void stateInsideAHandlerIsRestoredForEachResumption(
      @ForAll("plan") Tree<Kind> before, @ForAll("plan") Tree<Kind> rest) {
    Expr<Integer> restoring =
        state.read().flatMap(kept -> fork.perform(1).flatMap(x -> state.write(kept).thenReturn(x)));
    assertSame(
        state.with(3, build(before).then(fork.perform(1)).flatMap(after(rest))),
        state.with(3, build(before).then(restoring).flatMap(after(rest))));
  }

  private Expr<Integer> shallowly(Expr<Integer> body, Tree<Kind> clause, Tree<Kind> onReturn) {
    return returning(onReturn)
        .shallow(
            ask, (x, k) -> resumeTwice(clause, x, y -> shallowly(k.resume(y), clause, onReturn)))
        .handle(body);
  }

  private Handler<Integer, Integer> returning(Tree<Kind> onReturn) {
    return Handler.returningWith(after(onReturn));
  }

  /** Once the budget is spent it resumes just once, so that no program explodes. */
  private Expr<Integer> resumeTwice(Tree<Kind> clause, int x, Fn<Integer, Expr<Integer>> resume) {
    Expr<Integer> once = Expr.of(x).flatMap(after(clause)).flatMap(resume);
    return Expr.defer(
        () -> ++forks > MAX_FORKS ? once : once.zip(Expr.of(-x).flatMap(resume), Integer::sum));
  }

  private Fn<Integer, Expr<Integer>> after(Tree<Kind> plan) {
    return x -> build(plan).map(y -> 31 * x + y);
  }

  private Expr<Integer> build(Tree<Kind> plan) {
    int n = plan.number();
    Expr<Integer> left = Expr.defer(() -> build(plan.left()));
    return switch (plan.kind()) {
      case VALUE -> Expr.of(n);
      case LOG -> left.flatMap(x -> log("log", x));
      case ASK -> left.flatMap(ask::perform);
      case ASK_TWICE -> ask.perform(n).flatMap(ask::perform).flatMap(after(plan.right()));
      case FORK -> fork.perform(n).flatMap(after(plan.right()));
      case BOTH -> left.flatMap(after(plan.right()));
      case READ -> left.zip(state.read(), Integer::sum);
      case WRITE -> left.flatMap(x -> state.write(x + n).thenReturn(x));
      case OWN_STATE -> state.with(n, left);
      case OWN_HANDLER -> Handler.<Integer>identity().answer(ask, after(plan.right())).handle(left);
    };
  }

  private Expr<Integer> log(String label, int value) {
    return Expr.exec(() -> trace.add(label + " " + value)).thenReturn(value);
  }

  private void assertSame(Expr<Integer> one, Expr<Integer> other) {
    assertThat(observe(one)).isEqualTo(observe(other));
  }

  /** Every effect that gets out, then the result and the state. */
  private List<String> observe(Expr<Integer> program) {
    trace.clear();
    forks = 0;
    Tree<Kind> nothing = new Tree<>(Kind.VALUE, 0, List.of());
    Expr<Integer> handled =
        Handler.<Integer>identity()
            .answer(ask, x -> log("ask", x + 1))
            .control(fork, (x, k) -> log("fork", x).then(resumeTwice(nothing, x, k::resume)))
            .handle(program.flatMap(x -> log("branch", x)));
    state
        .with(0, handled.flatMap(x -> log("result", x)).then(state.read()))
        .flatMap(x -> log("state", x))
        .run();
    return List.copyOf(trace);
  }
}

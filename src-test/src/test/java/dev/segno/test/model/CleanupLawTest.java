package dev.segno.test.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Continuation;
import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Jump;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.UnhandledEffect;
import dev.segno.generator.Generator;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.PerProperty;
import net.jqwik.api.statistics.Statistics;

/** Whatever a program does, each resource that it acquires is released exactly once. */
@AddLifecycleHook(LongRun.class)
class CleanupLawTest {
  enum Kind {
    NOTHING,
    BOTH,
    BRACKET,
    BUSY_RELEASE,
    USING,
    ENSURING,
    WIND,
    FAIL,
    CATCH,
    PROMPT,
    ABORT,
    LABEL,
    JUMP,
    SHIFT,
    PERFORM,
    ANSWER,
    ABORTING,
    CONTROL,
    SHALLOW,
    TAKE_KEPT,
    EACH
  }

  @Provide
  Arbitrary<Tree<Kind>> plan() {
    return Tree.of(Kind.class, 5);
  }

  /** Most programs acquire something besides the resource that is around each plan. */
  static final class Coverage implements PerProperty.Lifecycle {
    @Override
    public void onSuccess() {
      Statistics.coverage(c -> c.check(true).percentage(p -> p > 50));
    }
  }

  @PerProperty(Coverage.class)
  @Property(tries = 3000, seed = "1985", edgeCases = EdgeCasesMode.NONE)
  void eachAcquisitionIsReleasedExactlyOnce(
      @ForAll("plan") Tree<Kind> first, @ForAll("plan") Tree<Kind> second) {
    Run run = new Run();
    run.toTheEnd(List.of(first, second));
    assertThat(run.releases).allSatisfy(count -> assertThat(count).hasValue(1));
    Statistics.collect(run.releases.size() > 2);
  }

  private static final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  /** One run, which owns the continuations that its clauses keep. */
  private static final class Run {
    final List<AtomicInteger> releases = new ArrayList<>();
    private final PromptTag<Void> tag = PromptTag.named("tag");
    private final Effect<Void, Void> effect = Effect.named("effect");
    private final Deque<Continuation<Void, Void>> kept = new ArrayDeque<>();
    private final List<Jump<Void>> labels = new ArrayList<>();
    private int repeats = 8;

    void toTheEnd(List<Tree<Kind>> plans) {
      Expr.forEach(plans, plan -> enclosed(plan.number(), bracket(build(plan), Expr.unit()))).run();
      while (!kept.isEmpty()) {
        enclosed(0, kept.pop().discard()).run();
      }
    }

    /** Gives a meaning to every effect and abort, and swallows the failures that are expected. */
    private Expr<Void> enclosed(int choice, Expr<Void> body) {
      Expr<Void> handled =
          Handler.<Void>identity().control(effect, (x, k) -> use(choice, k)).handle(body);
      return recovering(tag.prompt(handled), Expr.unit());
    }

    private Expr<Void> build(Tree<Kind> plan) {
      int n = plan.number();
      Expr<Void> left = Expr.defer(() -> build(plan.left()));
      Expr<Void> right = Expr.defer(() -> build(plan.right()));
      Handler<Void, Void> handler = Handler.identity();
      return switch (plan.kind()) {
        case NOTHING -> Expr.unit();
        case BOTH -> left.then(right);
        case BRACKET -> bracket(left.then(right), Expr.unit());
        case BUSY_RELEASE -> bracket(left, right);
        case USING -> Expr.using(this::open, resource -> left.then(effect.perform()));
        case ENSURING -> left.ensuring(right);
        case WIND ->
            n % 2 == 0
                ? Control.dynamicWind(budgeted(right), left, Expr.unit())
                : Control.dynamicWind(Expr.unit(), left, budgeted(right));
        case FAIL -> left.then(Expr.raise(new Failure()));
        case CATCH -> recovering(left, right);
        case PROMPT -> tag.prompt(left).then(right);
        case ABORT -> left.then(tag.abortWith(right));
        case LABEL ->
            Control.<Void>callCC(k -> Expr.exec(() -> labels.add(k)).then(left)).then(right);
        case JUMP -> left.then(budgeted(Expr.defer(() -> jump(n))));
        case SHIFT -> tag.<Void>shift(k -> left.then(use(n, k))).then(right);
        case PERFORM -> left.then(effect.perform()).then(right);
        case ANSWER -> handler.answer(effect, x -> budgeted(right)).handle(left);
        case ABORTING -> handler.abort(effect, x -> right).handle(left);
        case CONTROL -> handler.control(effect, (x, k) -> right.then(use(n, k))).handle(left);
        case SHALLOW -> handler.shallow(effect, (x, k) -> right.then(use(n, k))).handle(left);
        case TAKE_KEPT -> left.then(Expr.defer(() -> takeKept(n)));
        case EACH ->
            Generator.<Integer>of(out -> bracket(out.yield(1).then(left), Expr.unit()))
                .each(x -> right);
      };
    }

    /** All that the owner of a continuation may do with it. */
    private Expr<Void> use(int choice, Continuation<Void, Void> k) {
      return switch (choice) {
        case 0 -> k.resume(null);
        case 1 -> k.resume(null).then(budgeted(k.resume(null)));
        case 2 -> k.discard();
        case 3 -> Expr.exec(() -> kept.push(k));
        case 4 -> k.resumeWith(Expr.raise(new Failure()));
        default -> Expr.raise(new Failure());
      };
    }

    private Expr<Void> takeKept(int choice) {
      Continuation<Void, Void> k = kept.poll();
      // A resumption may be refused, and then the cleanups are still the owner's.
      return k == null ? Expr.unit() : use(choice, k).ensuring(k.discard());
    }

    private Expr<Void> jump(int choice) {
      return labels.isEmpty() ? Expr.unit() : labels.get(choice % labels.size()).jump(null);
    }

    /** Anything that can run a part again draws on one budget, so that every program ends. */
    private Expr<Void> budgeted(Expr<Void> step) {
      return Expr.defer(() -> --repeats < 0 ? Expr.unit() : step);
    }

    private static Expr<Void> recovering(Expr<Void> body, Expr<Void> instead) {
      return body.catching(Failure.class, e -> instead)
          .catching(ContinuationViolation.class, e -> instead)
          .catching(UnhandledEffect.class, e -> instead);
    }

    private Expr<Void> bracket(Expr<Void> body, Expr<Void> afterRelease) {
      return Expr.bracket(
          Expr.call(this::open),
          resource -> body,
          resource -> Expr.exec(resource::close).then(afterRelease));
    }

    private AutoCloseable open() {
      AtomicInteger count = new AtomicInteger();
      releases.add(count);
      return count::incrementAndGet;
    }
  }
}

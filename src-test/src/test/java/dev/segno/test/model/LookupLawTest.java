package dev.segno.test.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.Parameter;
import dev.segno.Parameterization;
import dev.segno.PromptTag;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AddLifecycleHook;

/**
 * No lookup is misled by what an earlier one has cached. Only long searches leave anything behind,
 * and the programs of {@link Programs} are too shallow for many of those.
 */
@AddLifecycleHook(LongRun.class)
class LookupLawTest {
  private static final int DEPTH = 6;

  private final List<MarkKey<Integer>> keys = List.of(MarkKey.named("x"), MarkKey.named("y"));
  private final List<Parameter<Integer>> parameters =
      List.of(Parameter.of("p", 0), Parameter.of("q", 0));
  private final MarkKey<Integer> filler = MarkKey.named("filler");
  private final PromptTag<Void> tag = PromptTag.named("tag");
  private int values;

  enum Kind {
    NOTHING,
    MARK,
    BIND,
    FRAMES,
    PROMPTS,
    SNAPSHOT
  }

  @Provide
  Arbitrary<Tree<Kind>> plan() {
    return Tree.of(Kind.class, 5);
  }

  @Property(tries = 300, seed = "2020", edgeCases = EdgeCasesMode.NONE)
  void lookupGivesTheNearestValueAtAnyDepth(@ForAll("plan") Tree<Kind> plan) {
    underFrames(DEPTH, build(plan, List.of(0, 0, 0, 0))).run();
  }

  /** {@code visible} holds what the two keys and the two parameters should have. */
  private Expr<Void> build(Tree<Kind> plan, List<Integer> visible) {
    int which = plan.number() % 2;
    int value = ++values;
    Function<List<Integer>, Expr<Void>> body =
        inside -> Expr.defer(() -> build(plan.left(), inside).then(build(plan.right(), inside)));
    Expr<Void> same = body.apply(visible);
    Expr<Void> step =
        switch (plan.kind()) {
          case NOTHING -> Expr.unit();
          case MARK -> keys.get(which).with(value, body.apply(with(visible, which, value)));
          case BIND ->
              parameters.get(which).with(value, body.apply(with(visible, 2 + which, value)));
          case FRAMES -> underFrames(plan.number(), same);
          case PROMPTS -> underPrompts(plan.number(), same);
          case SNAPSHOT -> Expr.defer(() -> Parameterization.current().with(same));
        };
    Expr<Void> check = check(visible);
    return check
        .then(underFrames(plan.number(), check))
        .then(underPrompts(DEPTH, check))
        .then(step);
  }

  private Expr<Void> check(List<Integer> visible) {
    return Expr.traverse(keys, key -> key.first().map(mark -> mark.orElse(0)))
        .flatMap(
            marks -> {
              List<Integer> seen = new ArrayList<>(marks);
              parameters.forEach(parameter -> seen.add(parameter.get()));
              assertThat(seen).isEqualTo(visible);
              return Expr.unit();
            });
  }

  private Expr<Void> underFrames(int count, Expr<Void> body) {
    return count == 0 ? body : underFrames(count - 1, filler.with(count, body).then(Expr.unit()));
  }

  private Expr<Void> underPrompts(int count, Expr<Void> body) {
    return count == 0 ? body : underPrompts(count - 1, tag.prompt(body));
  }

  private static List<Integer> with(List<Integer> visible, int index, int value) {
    List<Integer> changed = new ArrayList<>(visible);
    changed.set(index, value);
    return changed;
  }
}

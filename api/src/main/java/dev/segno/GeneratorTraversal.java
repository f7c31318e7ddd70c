package dev.segno;

import dev.segno.effect.State;
import dev.segno.generator.Generator;
import dev.segno.internal.expr.DeferExpr;
import dev.segno.internal.expr.Results;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * {@link Expr#traverse} over a generator. The generator runs inside the program, so that it is
 * closed on every path and its effects pass through.
 */
final class GeneratorTraversal {
  private GeneratorTraversal() {}

  static <A extends @Nullable Object, B extends @Nullable Object> Expr<List<B>> of(
      Generator<A> generator, Fn<? super A, ? extends Expr<? extends B>> body) {
    Objects.requireNonNull(body, "body");
    State<Results> results = State.named("results of traverse");
    Expr<?> collect =
        generator.each(
            item ->
                // Read first, so that a jump back into the body forgets the later results.
                results
                    .read()
                    .flatMap(
                        earlier ->
                            DeferExpr.calling(() -> body.apply(item), "The body of traverse")
                                .flatMap(value -> results.write(earlier.and(value)))));
    return results.with(Results.NONE, collect.then(results.read()).map(Results::toList));
  }
}

package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.effect.State;
import dev.segno.internal.expr.Results;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The operators that gather elements into lists. The elements so far are an immutable list in a
 * {@link State}, so each resumption has its own. One state serves all operators, since a consumer
 * runs directly inside its own operator's.
 */
final class Gathering {
  private static final State<Results> GATHERED = State.named("gathered elements");

  private Gathering() {}

  static <T extends @Nullable Object> Expr<List<T>> all(Generator<T> source) {
    Expr<?> loop = source.each(Gathering::add);
    return GATHERED.with(Results.NONE, loop.then(GATHERED.read()).map(Results::toList));
  }

  static <T extends @Nullable Object> Expr<?> chunks(
      Generator<T> source, int size, Generator.Sink<List<T>> out) {
    Expr<?> loop = source.each(element -> add(element).flatMap(all -> yieldIf(size, all, out)));
    return GATHERED.with(
        Results.NONE, loop.then(GATHERED.read()).flatMap(rest -> yieldIf(1, rest, out)));
  }

  private static Expr<Results> add(@Nullable Object element) {
    return GATHERED.update(earlier -> earlier.and(element));
  }

  private static <T extends @Nullable Object> Expr<@Nullable Void> yieldIf(
      int enough, Results chunk, Generator.Sink<List<T>> out) {
    return chunk.size() < enough
        ? Expr.unit()
        : GATHERED.write(Results.NONE).then(out.yield(chunk.toList()));
  }
}

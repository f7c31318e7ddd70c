package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.effect.State;
import dev.segno.generator.Generator;
import dev.segno.internal.Border;
import dev.segno.internal.PrimitiveExpr;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@link Expr#forEach} and {@link Expr#traverse}. */
public final class ForEachExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  private final Iterable<?> items;
  private final Fn<@Nullable Object, @Nullable Object> body;
  private final @Nullable Results results;

  private ForEachExpr(Iterable<?> items, Fn<?, ?> body, @Nullable Results results) {
    this.items = Objects.requireNonNull(items, "items");
    this.body = Border.untyped(body, "body");
    this.results = results;
  }

  // A generator runs inside the program, so that it is closed on every path and its effects pass.
  public static <A extends @Nullable Object> Expr<@Nullable Void> forEach(
      Iterable<A> items, Fn<? super A, ? extends Expr<?>> body) {
    return items instanceof Generator<A> generator
        ? generator.each(body)
        : new ForEachExpr<>(items, body, null);
  }

  public static <A extends @Nullable Object, B extends @Nullable Object> Expr<List<B>> traverse(
      Iterable<A> items, Fn<? super A, ? extends Expr<? extends B>> body) {
    if (!(items instanceof Generator<A> generator)) {
      return new ForEachExpr<>(items, body, Results.NONE);
    }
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

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    return runAfter(machine, new Items(items.iterator(), null), results);
  }

  private @Nullable Object runAfter(Machine machine, Items done, @Nullable Results earlier)
      throws Exception {
    Results soFar = earlier;
    String role = soFar == null ? "The body of forEach" : "The body of traverse";
    for (Items position = done.next(); position != null; position = position.next()) {
      Object turn = machine.attempt(Border.returned(body.apply(position.item), role));
      if (turn instanceof Node) {
        machine.push(new Rest(machine.frames(), position, soFar));
        return turn;
      }
      soFar = soFar == null ? null : soFar.and(turn);
    }
    return soFar == null ? null : soFar.toList();
  }

  private final class Rest extends Frame {
    private final Items position;
    private final @Nullable Results earlier;

    Rest(Frame next, Items position, @Nullable Results earlier) {
      super(next);
      this.position = position;
      this.earlier = earlier;
    }

    @Override
    public @Nullable Object resume(Machine machine, @Nullable Object value) throws Exception {
      return runAfter(machine, position, earlier == null ? null : earlier.and(value));
    }
  }
}

package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Step;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@link Expr#forEach} and {@link Expr#traverse}. */
public final class ForEachExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  private final Iterable<?> items;
  private final Fn<@Nullable Object, @Nullable Object> body;
  private final @Nullable Results results;

  /** {@code collects} says whether the loop gives the list of its results. */
  public ForEachExpr(Iterable<?> items, Fn<?, ?> body, boolean collects) {
    this.items = Objects.requireNonNull(items, "items");
    this.body = Casts.untyped(body, "body");
    this.results = collects ? Results.NONE : null;
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    return runAfter(machine, new Items(items.iterator(), null), results, false);
  }

  private Node turnAfter(Items done, @Nullable Results earlier) {
    return new Step(machine -> runAfter(machine, done, earlier, true));
  }

  /** {@code admitted} says that the machine has already let the first of these turns start. */
  private @Nullable Object runAfter(
      Machine machine, Items done, @Nullable Results earlier, boolean admitted) throws Exception {
    Results soFar = earlier;
    String role = soFar == null ? "The body of forEach" : "The body of traverse";
    for (Items position = done; ; ) {
      // No item is taken for a turn that may never start, since the iterator may be draining a
      // queue.
      if (machine.mustReturnTurn() && !(admitted && position == done) && position.hasNext()) {
        return turnAfter(position, soFar);
      }
      position = position.next();
      if (position == null) {
        return soFar == null ? null : soFar.toList();
      }
      Object turn = machine.attempt(Casts.returned(body.apply(position.item), role));
      if (turn instanceof Node) {
        machine.push(new Rest(machine.frames(), position, soFar));
        return turn;
      }
      soFar = soFar == null ? null : soFar.and(turn);
    }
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
      return runAfter(machine, position, earlier == null ? null : earlier.and(value), false);
    }
  }

  @Override
  public @Nullable Object code() {
    return null;
  }

  @Override
  public String toString() {
    return results == null ? "Expr[forEach]" : "Expr[traverse]";
  }
}

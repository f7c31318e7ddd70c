package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Step;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@link Expr#range}. A turn that needs no frame gets none. */
public final class RangeExpr extends PrimitiveExpr<@Nullable Void> {
  private final int from;
  private final int to;
  private final Fn<Integer, ?> body;

  public RangeExpr(int from, int to, Fn<Integer, ?> body) {
    this.from = from;
    this.to = to;
    this.body = Objects.requireNonNull(body, "body");
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    return runFrom(machine, from, false);
  }

  /** {@code admitted} says that the machine has already let the first of these turns start. */
  private @Nullable Object runFrom(Machine machine, int start, boolean admitted) throws Exception {
    for (int index = start; index < to; index++) {
      if (machine.mustReturnTurn() && !(admitted && index == start)) {
        return turnAt(index);
      }
      Object turn = machine.attempt(Casts.returned(body.apply(index), "The body of range"));
      if (turn instanceof Node) {
        machine.push(new Rest(machine.frames(), index + 1));
        return turn;
      }
    }
    return null;
  }

  private Node turnAt(int index) {
    return new Step(machine -> runFrom(machine, index, true));
  }

  private final class Rest extends Frame {
    private final int index;

    Rest(Frame next, int index) {
      super(next);
      this.index = index;
    }

    @Override
    public @Nullable Object resume(Machine machine, @Nullable Object value) throws Exception {
      return runFrom(machine, index, false);
    }
  }

  @Override
  public @Nullable Object code() {
    return null;
  }

  @Override
  public String toString() {
    return "Expr[range " + from + " to " + to + "]";
  }
}

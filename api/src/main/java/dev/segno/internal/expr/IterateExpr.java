package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Step;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** {@link Expr#iterate}. A turn that needs no frame gets none. */
public final class IterateExpr<S extends @Nullable Object> extends PrimitiveExpr<S> {
  private final @Nullable Object seed;
  private final Predicate<@Nullable Object> hasNext;
  private final Fn<@Nullable Object, @Nullable Object> step;

  public IterateExpr(S seed, Predicate<? super S> hasNext, Fn<? super S, ?> step) {
    this.seed = seed;
    this.hasNext = Casts.typed(Objects.requireNonNull(hasNext, "hasNext"));
    this.step = Casts.untyped(step, "next");
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    return new Loop(machine.frames(), hasNext, step).resume(machine, seed);
  }

  /** Does not refer to the seed, which may be the head of a long lazy list. */
  private static final class Loop extends Frame {
    private final Predicate<@Nullable Object> hasNext;
    private final Fn<@Nullable Object, @Nullable Object> step;

    Loop(
        Frame next,
        Predicate<@Nullable Object> hasNext,
        Fn<@Nullable Object, @Nullable Object> step) {
      super(next);
      this.hasNext = hasNext;
      this.step = step;
    }

    @Override
    public @Nullable Object resume(Machine machine, @Nullable Object value) throws Exception {
      return runFrom(machine, value, false);
    }

    private Node turnFrom(@Nullable Object state) {
      return new Step(
          machine -> new Loop(machine.frames(), hasNext, step).runFrom(machine, state, true));
    }

    /** {@code admitted} says that the first state has been tested, and its turn may start. */
    private @Nullable Object runFrom(Machine machine, @Nullable Object start, boolean admitted)
        throws Exception {
      Object state = start;
      for (boolean goes = admitted; goes || hasNext.test(state); goes = false) {
        if (!goes && machine.mustReturnTurn()) {
          return turnFrom(state);
        }
        state = machine.attempt(Casts.returned(step.apply(state), "The step of iterate"));
        if (state instanceof Node) {
          machine.push(this);
          return state;
        }
      }
      return result(state);
    }
  }

  @Override
  public @Nullable Object code() {
    return null;
  }

  @Override
  public String toString() {
    return "Expr[iterate]";
  }
}

package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Node;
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
      Object state = value;
      while (hasNext.test(state)) {
        state = machine.attempt(Casts.returned(step.apply(state), "The step of iterate"));
        if (state instanceof Node) {
          machine.push(this);
          return state;
        }
      }
      return result(state);
    }
  }
}

package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.Operation;
import dev.segno.internal.expr.OperationExpr;
import dev.segno.internal.expr.PrimitiveExpr;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The sink of one run of a generator. */
final class YieldingSink<T extends @Nullable Object> implements Generator.Sink<T> {
  /** Takes each element: the yield to the reader, or the intake of a {@link Pipeline}. */
  final Operation yielding;

  YieldingSink(Operation yielding) {
    this.yielding = yielding;
  }

  @Override
  public Expr<@Nullable Void> yield(T value) {
    return new OperationExpr<>(yielding, value);
  }

  @Override
  public Expr<@Nullable Void> yieldAll(Iterable<? extends T> values) {
    return values instanceof Generator<? extends T> generator
        ? delegateTo(generator)
        : Expr.forEach(Objects.requireNonNull(values, "values"), this::yield);
  }

  @Override
  public String toString() {
    return "sink of a generator";
  }

  /** The other body yields straight to this run, so nothing lies between it and the consumer. */
  private <U extends T> Expr<@Nullable Void> delegateTo(Generator<U> generator) {
    return new DiscardValue(generator.into(new YieldingSink<>(yielding)));
  }

  /** Gives null whatever its body gives. One frame serves a whole chain of tail delegations. */
  private static final class DiscardValue extends PrimitiveExpr<@Nullable Void> {
    private final Expr<?> body;

    DiscardValue(Expr<?> body) {
      this.body = body;
    }

    @Override
    public Object execute(Machine machine) {
      Frame top = machine.frames();
      if (!((top instanceof MarkFrame ? top.next : top) instanceof GiveNull)) {
        machine.push(new GiveNull(top));
      }
      return body;
    }

    @Override
    public @Nullable Object code() {
      return null;
    }
  }

  private static final class GiveNull extends Frame {
    GiveNull(Frame next) {
      super(next);
    }

    @Override
    public @Nullable Object resume(Machine machine, @Nullable Object value) {
      return null;
    }
  }
}

package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.Operation;
import dev.segno.internal.expr.OperationExpr;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.generator.Yield;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The sink of one run of a generator. */
abstract class YieldingSink<T extends @Nullable Object> implements Generator.Sink<T> {
  /** A sink that yields to the reader. Its field has the exact class, so the JIT can inline it. */
  private static final class ToReader<T extends @Nullable Object> extends YieldingSink<T> {
    private final Yield yielding;

    ToReader(Yield yielding) {
      this.yielding = yielding;
    }

    @Override
    Operation yielding() {
      return yielding;
    }

    @Override
    public Expr<@Nullable Void> yield(T value) {
      return new Yield.Request<>(yielding, value);
    }
  }

  private static final class ToStages<T extends @Nullable Object> extends YieldingSink<T> {
    private final Pipeline<?>.Intake intake;

    ToStages(Pipeline<?>.Intake intake) {
      this.intake = intake;
    }

    @Override
    Operation yielding() {
      return intake;
    }

    @Override
    public Expr<@Nullable Void> yield(T value) {
      return new Offer<>(intake, value);
    }
  }

  private static final class Offer<T extends @Nullable Object> extends OperationExpr<T> {
    Offer(Pipeline<?>.Intake operation, @Nullable Object operand) {
      super(operation, operand);
    }

    @Override
    protected @Nullable Object applyTo(Machine machine) throws Exception {
      return ((Pipeline<?>.Intake) operation).apply(machine, operand);
    }
  }

  static <T extends @Nullable Object> YieldingSink<T> of(Operation yielding) {
    return yielding instanceof Pipeline<?>.Intake intake
        ? new ToStages<>(intake)
        : new ToReader<>((Yield) yielding);
  }

  /** Takes each element: the yield to the reader, or the intake of a {@link Pipeline}. */
  abstract Operation yielding();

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
    return new DiscardValue(generator.into(of(yielding())));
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

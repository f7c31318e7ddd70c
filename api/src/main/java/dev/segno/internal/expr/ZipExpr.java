package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn2;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import org.jspecify.annotations.Nullable;

/** {@link Expr#zip}. */
public final class ZipExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  private final Node left;
  private final Node right;
  private final Fn2<@Nullable Object, @Nullable Object, @Nullable Object> combine;

  public ZipExpr(Expr<?> left, Expr<?> right, Fn2<?, ?, ?> combine) {
    this.left = (Node) left;
    this.right = Casts.node(right, "other");
    this.combine = Casts.untyped(combine, "combine");
  }

  @Override
  public Node execute(Machine machine) {
    machine.push(new BeforeRight(machine.frames(), right, combine));
    return left;
  }

  private static final class BeforeRight extends Frame {
    private final Node right;
    private final Fn2<@Nullable Object, @Nullable Object, @Nullable Object> combine;

    BeforeRight(
        Frame next, Node right, Fn2<@Nullable Object, @Nullable Object, @Nullable Object> combine) {
      super(next);
      this.right = right;
      this.combine = combine;
    }

    @Override
    public Node resume(Machine machine, @Nullable Object value) {
      machine.push(new BeforeCombine(next, value, combine));
      return right;
    }

    @Override
    public @Nullable Object code() {
      return null;
    }
  }

  private static final class BeforeCombine extends Frame {
    private final @Nullable Object left;
    private final Fn2<@Nullable Object, @Nullable Object, @Nullable Object> combine;

    BeforeCombine(
        Frame next,
        @Nullable Object left,
        Fn2<@Nullable Object, @Nullable Object, @Nullable Object> combine) {
      super(next);
      this.left = left;
      this.combine = combine;
    }

    @Override
    public @Nullable Object resume(Machine machine, @Nullable Object value) throws Exception {
      return result(combine.apply(left, value));
    }
  }

  @Override
  public @Nullable Object code() {
    return null;
  }

  @Override
  public String toString() {
    return "Expr[zip]";
  }
}

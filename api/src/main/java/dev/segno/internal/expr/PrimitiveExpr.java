package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Primitive;
import dev.segno.core.Transition;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A {@link Primitive} that is an {@link Expr}. */
public abstract class PrimitiveExpr<T extends @Nullable Object> extends Primitive
    implements ExprNode<T> {
  protected PrimitiveExpr() {}

  /**
   * The node that runs {@code code}. A subclass is quicker, since it saves an object and a call.
   */
  public static <T extends @Nullable Object> PrimitiveExpr<T> of(Transition code) {
    return new PrimitiveExpr<>() {
      @Override
      public @Nullable Object execute(Machine machine) throws Exception {
        return code.apply(machine);
      }

      @Override
      public Object code() {
        return code.getClass();
      }
    };
  }

  /**
   * The node that prepares the machine, calling no function that gives work, and runs {@code body}.
   */
  public static <T extends @Nullable Object> Expr<T> around(
      Expr<?> body, Consumer<Machine> prepare) {
    Node inside = Casts.node(body, "body");
    return new PrimitiveExpr<>() {
      @Override
      public Node execute(Machine machine) {
        prepare.accept(machine);
        return inside;
      }

      @Override
      public @Nullable Object code() {
        return null;
      }
    };
  }

  /** A subclass that does not say more still shows no internal class name. */
  @Override
  public String toString() {
    return "Expr";
  }
}

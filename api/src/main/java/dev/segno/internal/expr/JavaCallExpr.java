package dev.segno.internal.expr;

import dev.segno.Action;
import dev.segno.Expr;
import dev.segno.core.Machine;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** A step that gives a value from Java code, and so can perform no effect. */
public abstract class JavaCallExpr<T extends @Nullable Object> extends ReducibleExpr<T> {
  protected JavaCallExpr() {}

  /** {@link Expr#call}. */
  public static <T extends @Nullable Object> Expr<T> call(Callable<?> code) {
    Objects.requireNonNull(code, "code");
    return new JavaCallExpr<>() {
      @Override
      public @Nullable Object reduce(Machine machine) throws Exception {
        return result(code.call());
      }
    };
  }

  /** {@link Expr#exec}. */
  public static Expr<@Nullable Void> exec(Action code) {
    Objects.requireNonNull(code, "code");
    return new JavaCallExpr<>() {
      @Override
      public @Nullable Object reduce(Machine machine) throws Exception {
        code.run();
        return null;
      }
    };
  }
}

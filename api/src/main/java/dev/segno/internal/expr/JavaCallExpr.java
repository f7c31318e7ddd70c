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
    return new UserCall<>() {
      @Override
      public @Nullable Object reduce(Machine machine) throws Exception {
        return machine.noticesInterrupt() ? this : result(code.call());
      }

      @Override
      public String toString() {
        return "Expr[call]";
      }
    };
  }

  /** {@link Expr#exec}. */
  public static Expr<@Nullable Void> exec(Action code) {
    Objects.requireNonNull(code, "code");
    return new UserCall<>() {
      @Override
      public @Nullable Object reduce(Machine machine) throws Exception {
        if (machine.noticesInterrupt()) {
          return this;
        }
        code.run();
        return null;
      }

      @Override
      public String toString() {
        return "Expr[exec]";
      }
    };
  }

  /** A call of the user's code is a step. A read of a parameter or a mark is not. */
  private abstract static class UserCall<T extends @Nullable Object> extends JavaCallExpr<T> {
    @Override
    public Kind kind() {
      return Kind.STEP;
    }
  }
}

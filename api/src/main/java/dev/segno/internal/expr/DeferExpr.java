package dev.segno.internal.expr;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Machine;
import dev.segno.core.Operation;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** {@link Expr#defer}. Binding it copies the code, so the JIT need never allocate it. */
public final class DeferExpr<T extends @Nullable Object> extends ReducibleExpr<T> {
  private static final String ROLE = "The code given to defer";

  private static final Operation CALL =
      new Operation() {
        @Override
        public Object apply(Machine machine, @Nullable Object code) throws Exception {
          return Casts.returnedResult(((Callable<?>) code).call(), ROLE);
        }

        @Override
        public Object code(@Nullable Object code) {
          return codeOf(code);
        }
      };

  private final Callable<?> code;

  public DeferExpr(Callable<?> code) {
    this.code = Objects.requireNonNull(code, "code");
  }

  /** Defers a call of a user's function, which {@code role} names in case it returns null. */
  public static <T extends @Nullable Object> DeferExpr<T> calling(Callable<?> code, String role) {
    return new DeferExpr<>(new InRole(code, role));
  }

  private record InRole(Callable<?> code, String role) implements Callable<Object> {
    @Override
    public Object call() throws Exception {
      return Casts.returnedResult(code.call(), role);
    }
  }

  private static Object codeOf(Object code) {
    return (code instanceof InRole wrapped ? wrapped.code : code).getClass();
  }

  @Override
  public Object code() {
    return codeOf(code);
  }

  @Override
  public Object reduce(Machine machine) throws Exception {
    return Casts.returnedResult(code.call(), ROLE);
  }

  @Override
  public <U extends @Nullable Object> Expr<U> map(Fn<? super T, ? extends U> fn) {
    return new MapExpr<>(CALL, code, fn);
  }

  @Override
  public <U extends @Nullable Object> Expr<U> flatMap(
      Fn<? super T, ? extends Expr<? extends U>> fn) {
    return new FlatMapExpr<>(CALL, code, fn);
  }

  @Override
  public String toString() {
    return "Expr[defer]";
  }
}

package dev.segno.term;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.term.runtime.Calls;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A procedure as Java code sees it. A lambda, a host function and an operator all evaluate to one.
 * Implement it to give terms a procedure whose body is an {@code Expr}.
 */
@FunctionalInterface
public interface Procedure {
  /**
   * The value as a procedure, if a term can apply it. Beside procedures, terms apply a {@code
   * Continuation} (to resume it), a {@code Jump}, an {@code Effect} (to perform it) and a {@code
   * Parameter} (to read it or, with one argument, to set it).
   */
  static Optional<Procedure> from(@Nullable Object value) {
    return Calls.asProcedure(value);
  }

  /** A program that makes the call. A term runs it in tail position. */
  @CheckReturnValue
  Expr<@Nullable Object> call(@Nullable Object... arguments);
}

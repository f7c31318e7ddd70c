package dev.segno.term;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.term.runtime.Calls;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A procedure of a {@link Term}, as Java code sees it. A lambda, a host function and an operator
 * each evaluate to a {@code Procedure}. Implement this interface to give terms a procedure whose
 * body is an {@link Expr}.
 *
 * <pre>{@code
 * Object identity = Term.lambda(x -> x).compile().run();
 * Procedure.from(identity).orElseThrow().call("same").run(); // => same
 *
 * Procedure count = arguments -> Expr.of(arguments.length);
 * Term.constant(count).apply(Term.constant("a"), Term.constant("b")).compile().run(); // => 2
 * }</pre>
 */
@FunctionalInterface
public interface Procedure {
  /**
   * Views a value as a procedure, if a term can apply that value. Besides procedures, a term can
   * apply a {@code Continuation} to resume it, a {@code Jump} to jump, an {@code Effect} to perform
   * it, and a {@code Parameter} to read it or, with one argument, to set it.
   *
   * @param value any value of a term
   * @return the procedure, or empty if a term cannot apply {@code value}
   */
  static Optional<Procedure> from(@Nullable Object value) {
    return Calls.asProcedure(value);
  }

  /**
   * Makes a program that calls this procedure. A term runs that program in tail position.
   *
   * @param arguments the values to pass
   * @return a program that gives the procedure's result, and raises what the procedure raises;
   *     Segno's own procedures raise {@link TermException} for a wrong number or type of arguments
   */
  @CheckReturnValue
  Expr<@Nullable Object> call(@Nullable Object... arguments);
}

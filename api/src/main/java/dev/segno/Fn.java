package dev.segno;

import org.jspecify.annotations.Nullable;

/**
 * A function that may throw a checked exception. When a program calls the function, whatever the
 * function throws is raised in that program.
 *
 * <pre>{@code
 * Fn<Path, String> read = Files::readString;
 * Expr<String> text = Expr.of(Path.of("notes.txt")).map(read);
 * }</pre>
 *
 * @param <A> the type of the argument
 * @param <R> the type of the result
 */
@FunctionalInterface
public interface Fn<A extends @Nullable Object, R extends @Nullable Object> {
  /**
   * Applies the function.
   *
   * @param a the argument
   * @return the result
   * @throws Exception if the function fails
   */
  R apply(A a) throws Exception;
}

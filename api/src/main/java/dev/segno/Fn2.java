package dev.segno;

import org.jspecify.annotations.Nullable;

/**
 * A function of two arguments that may throw a checked exception. When a program calls the
 * function, whatever the function throws is raised in that program.
 *
 * <pre>{@code
 * Fn2<String, Integer, String> repeat = String::repeat;
 * Expr.of("ab").zip(Expr.of(2), repeat).run(); // => abab
 * }</pre>
 *
 * @param <A> the type of the first argument
 * @param <B> the type of the second argument
 * @param <R> the type of the result
 */
@FunctionalInterface
public interface Fn2<
    A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object> {
  /**
   * Applies the function.
   *
   * @param a the first argument
   * @param b the second argument
   * @return the result
   * @throws Exception if the function fails
   */
  R apply(A a, B b) throws Exception;
}

package dev.segno;

import org.jspecify.annotations.Nullable;

/** A function of two arguments that may throw. */
@FunctionalInterface
public interface Fn2<
    A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object> {
  /** Applies the function. */
  R apply(A a, B b) throws Exception;
}

package dev.segno;

import org.jspecify.annotations.Nullable;

/** A function that may throw. What it throws is raised in the program that called it. */
@FunctionalInterface
public interface Fn<A extends @Nullable Object, R extends @Nullable Object> {
  /** Applies the function. */
  R apply(A a) throws Exception;
}

package dev.segno.core.lambda;

import org.jspecify.annotations.Nullable;

/** The value of a lambda. A subclass in the API makes it a {@code Procedure}. */
public abstract class Closure {
  protected final Code.Lambda lambda;
  final @Nullable Object[] env;

  /** Closes {@code lambda} over what it keeps of {@code env}. */
  protected Closure(Code.Lambda lambda, @Nullable Object[] env) {
    this.lambda = lambda;
    this.env = lambda.keep.from(env);
  }

  /** The number of parameters. */
  public final int arity() {
    return lambda.arity;
  }

  /** The code of a call. */
  public final Code body() {
    return lambda.body;
  }

  /** Makes a fresh rib of arguments into the environment of a call. */
  public final @Nullable Object[] environment(@Nullable Object[] arguments) {
    arguments[Ribs.PARENT] = env;
    return arguments;
  }
}

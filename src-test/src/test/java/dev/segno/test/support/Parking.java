package dev.segno.test.support;

import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;

/** Suspends a program and keeps its continuation, for a test to resume or discard later. */
public final class Parking<A> {
  private final Effect<Void, A> park = Effect.named("park");
  private Continuation<A, Object> parked;

  public Expr<A> here() {
    return park.perform();
  }

  /** Runs {@code body} up to {@link #here}, and gives the rest. */
  public Continuation<A, Object> run(Expr<?> body) {
    around(body).run();
    return latest();
  }

  /** Gives "parked" if {@code body} comes to {@link #here}. */
  public Expr<Object> around(Expr<?> body) {
    return Handler.identity()
        .control(
            park,
            (none, rest) -> {
              parked = rest;
              return Expr.of("parked");
            })
        .handle(body);
  }

  public Continuation<A, Object> latest() {
    return parked;
  }
}

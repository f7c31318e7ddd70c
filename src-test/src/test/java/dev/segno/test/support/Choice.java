package dev.segno.test.support;

import dev.segno.Expr;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** A choice between true and false, and the multi-shot handler that takes both. */
public final class Choice {
  private static final Effect<Void, Boolean> FLIP = Effect.named("flip");

  private Choice() {}

  public static Expr<Boolean> flip() {
    return FLIP.perform();
  }

  /** The result of every branch, true first. */
  public static <T> Expr<List<T>> all(Expr<T> body) {
    return Handler.<T, List<T>>returning(Collections::singletonList)
        .control(FLIP, (none, rest) -> rest.resume(true).zip(rest.resume(false), Choice::concat))
        .handle(body);
  }

  private static <T> List<T> concat(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}

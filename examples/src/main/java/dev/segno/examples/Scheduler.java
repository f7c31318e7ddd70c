package dev.segno.examples;

import dev.segno.Expr;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import java.util.ArrayDeque;
import java.util.Queue;

/** Cooperative threads in a few lines: a handler that keeps continuations in a queue. */
public final class Scheduler {
  private static final Effect<Expr<Void>, Void> SPAWN = Effect.named("spawn");
  private static final Effect<Void, Void> PAUSE = Effect.named("pause");

  private final Queue<Expr<Void>> ready = new ArrayDeque<>();

  private Scheduler() {}

  private Expr<Void> start(Expr<Void> task) {
    return Handler.<Void>identity()
        .answer(SPAWN, child -> enqueue(start(child)))
        .control(PAUSE, (nothing, rest) -> enqueue(rest.resume(null)))
        .handle(task);
  }

  private Expr<Void> enqueue(Expr<Void> turn) {
    return Expr.exec(() -> ready.add(turn));
  }

  private Expr<Void> runAll(Expr<Void> first) {
    start(first).await();
    while (!ready.isEmpty()) {
      ready.remove().await();
    }
    return Expr.unit();
  }

  private static Expr<Void> worker(String name, int steps) {
    try {
      for (int step = 1; step <= steps; step++) {
        System.out.println(name + " " + step);
        PAUSE.perform().await();
      }
    } finally {
      System.out.println(name + " done");
    }
    return Expr.unit();
  }

  public static void main(String[] args) {
    Expr<Void> both = SPAWN.perform(worker("tick", 3)).then(SPAWN.perform(worker("tock", 2)));
    new Scheduler().runAll(both).run();
  }
}

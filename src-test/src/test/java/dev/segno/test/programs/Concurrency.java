package dev.segno.test.programs;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Coroutine;
import dev.segno.generator.Engine;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeoutException;

public class Concurrency {
  static final Parameter<String> REQUEST = Parameter.of("request", "none");

  static Expr<Integer> drain(Channel<Integer> channel, int sum) {
    return channel
        .receive()
        .flatMap(item -> item.isEmpty() ? Expr.of(sum) : drain(channel, sum + item.get()));
  }

  static Expr<String> tally(Coroutine.Port<Integer, Integer> port, int total) {
    return port.yield(total)
        .flatMap(n -> n == 0 ? Expr.of("total " + total) : tally(port, total + n));
  }

  public static void main(String[] args) throws Exception {
    Channel<Integer> channel = Channel.bounded(2);
    System.out.println(
        Fiber.fork(Expr.range(1, 101, channel::send).then(channel.close()))
            .then(drain(channel, 0))
            .run());

    Expr<String> fetch =
        Expr.fromStage(() -> CompletableFuture.supplyAsync(() -> "page"))
            .map(page -> page + " for " + REQUEST.get());
    System.out.println(
        REQUEST
            .with("r7", Fiber.all(List.of(fetch, fetch)))
            .runAsync(ForkJoinPool.commonPool())
            .get());

    Expr<String> spin =
        Expr.iterate(0L, n -> true, n -> Expr.of(n + 1))
            .thenReturn("finished")
            .ensuring(Expr.exec(() -> System.out.println("stopped")));
    System.out.println(
        Fiber.timeout(Duration.ofMillis(200), spin)
            .catching(TimeoutException.class, e -> Expr.of("too slow"))
            .run());

    try (Coroutine<Integer, Integer, String> tally = Coroutine.of(Concurrency::tally)) {
      System.out.println(tally.resume(5));
      Coroutine<Integer, Integer, String> other = tally.copy();
      System.out.println(tally.resume(2) + " " + other.resume(0));
    }

    Engine.Outcome<Integer> outcome =
        Engine.of(Expr.iterate(0, n -> n < 100_000, n -> Expr.of(n + 1))).run(1_000);
    int pauses = 0;
    while (outcome instanceof Engine.Paused<Integer> paused) {
      pauses++;
      outcome = paused.rest().run(1_000);
    }
    System.out.println(((Engine.Finished<Integer>) outcome).value() + " " + (pauses >= 99));
  }
}

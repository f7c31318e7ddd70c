package dev.segno.test.programs;

import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Retry;
import dev.segno.fiber.VirtualTime;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeoutException;

/**
 * What a service does around remote calls: retry, a bound on parallelism, a choice of channels, a
 * blocking call.
 */
public class Calls {
  static final Parameter<String> REQUEST = Parameter.of("request", "none");
  static int tries;

  static Expr<String> flaky() {
    Fiber.sleep(Duration.ofSeconds(1)).await();
    return ++tries < 4 ? Expr.raise(new IOException("busy")) : Expr.of("try " + tries);
  }

  static Expr<String> drain(Channel<Integer> orders, Channel<Integer> refunds) {
    int sum = 0;
    try {
      while (true) {
        Expr<Integer> next =
            Channel.select(
                List.of(
                    orders.onReceive(n -> Expr.of(n.get())),
                    refunds.onReceive(n -> Expr.of(-n.get()))));
        sum += Fiber.timeout(Duration.ofSeconds(1), next).await(TimeoutException.class);
      }
    } catch (TimeoutException quiet) {
      return Expr.of("balance " + sum);
    }
  }

  static void show(Expr<?> program) {
    Expr<String> timed =
        program.zip(
            VirtualTime.elapsed(), (value, time) -> value + " in " + time.toSeconds() + " s");
    System.out.println(VirtualTime.run(timed));
  }

  public static void main(String[] args) {
    show(
        Retry.attempts(5)
            .on(IOException.class)
            .backoff(Duration.ofSeconds(2), Duration.ofSeconds(5))
            .apply(flaky()));
    show(
        Fiber.traverse(
            2, List.of(3, 1, 1, 2), n -> Fiber.sleep(Duration.ofSeconds(n)).thenReturn(n * n)));

    Channel<Integer> orders = Channel.bounded(10);
    Channel<Integer> refunds = Channel.bounded(10);
    show(
        Expr.range(1, 11, n -> orders.send(10 * n).then(refunds.send(n)))
            .then(drain(orders, refunds)));

    ExecutorService io = Executors.newCachedThreadPool();
    Expr<String> query =
        Fiber.blocking(
            io,
            () -> {
              try {
                Thread.sleep(60_000);
                return "rows";
              } finally {
                System.out.println("query of " + REQUEST.get() + " stopped");
              }
            });
    System.out.println(
        REQUEST
            .with("r7", Fiber.timeout(Duration.ofMillis(500), query))
            .catching(
                TimeoutException.class,
                e -> Expr.of("failed in " + Exceptions.marksOf(e).get().get(REQUEST)))
            .run());
    io.shutdown();
  }
}

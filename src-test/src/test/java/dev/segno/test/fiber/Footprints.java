package dev.segno.test.fiber;

import static dev.segno.test.fiber.Steps.LONG;
import static dev.segno.test.fiber.Steps.until;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.generator.Generator;
import dev.segno.slf4j.Mdc;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/** Programs that {@link FootprintTest} runs in a JVM of their own. Each prints one line. */
final class Footprints {
  private static final int MILLION = 1_000_000;

  private Footprints() {}

  public static void main(String[] args) throws Exception {
    System.out.println(args[0].equals("crowd") ? crowd() : loops());
  }

  /** A million fibers wait at once, each with a cleanup, and are then all woken. */
  private static String crowd() {
    Channel<String> channel = Channel.bounded(0);
    AtomicInteger started = new AtomicInteger();
    AtomicInteger ended = new AtomicInteger();
    Expr<?> fiber =
        Expr.call(started::incrementAndGet)
            .then(channel.receive())
            .ensuring(Expr.call(ended::incrementAndGet));
    return Mdc.with("id", "7", Expr.range(0, MILLION, i -> Fiber.fork(fiber)))
        .then(until(() -> started.get() == MILLION))
        .then(Expr.call(() -> (started.get() - ended.get()) + " waited"))
        .ensuring(channel.close().then(until(() -> ended.get() == MILLION)))
        .run();
  }

  /** Each loop would fill a small heap if it kept anything for each turn. */
  private static String loops() {
    AtomicInteger turns = new AtomicInteger();
    Queue<CompletableFuture<Object>> pending = new ConcurrentLinkedQueue<>();
    Expr<Object> later =
        Expr.fromStage(
            () -> {
              CompletableFuture<Object> future = new CompletableFuture<>();
              pending.add(future);
              return future;
            });
    Mutex mutex = Mutex.named("m");
    Generator.Cursor<Void> cursor =
        Generator.<Void>of(out -> Expr.range(0, MILLION, i -> out.yield(null))).iterator();
    List<Fn<Integer, Expr<?>>> bodies =
        List.of(
            i -> Expr.fromStage(() -> CompletableFuture.completedFuture(i)),
            i -> later,
            i -> i < 0 ? later : Expr.unit(),
            i -> Fiber.fork(mutex.withLock(Expr.unit())).flatMap(Fiber::join),
            i -> Fiber.timeout(LONG, Expr.unit()),
            i -> i % 4 == 0 ? Mdc.with("key " + i, "v", Expr.call(cursor::next)) : Expr.unit());
    for (Fn<Integer, Expr<?>> body : bodies) {
      CompletableFuture<Void> loop =
          Expr.range(0, MILLION, i -> body.apply(i).map(done -> turns.incrementAndGet()))
              .runAsync(Runnable::run);
      while (!pending.isEmpty()) {
        pending.remove().complete(null);
      }
      loop.join();
    }
    return turns + " turns";
  }
}

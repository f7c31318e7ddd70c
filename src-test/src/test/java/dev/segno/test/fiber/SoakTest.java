package dev.segno.test.fiber;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.fiber.ThreadLocals;
import dev.segno.slf4j.Mdc;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.slf4j.MDC;

/** Random forks, cancellations, failures and timeouts. -Dsegno.soak.seed picks other ones. */
@Timeout(180)
class SoakTest {
  private static final int OPERATIONS = 100_000;
  private static final int THREADS = 4;
  private static final Parameter<String> ID = Parameter.of("id", null);

  private final ThreadLocal<String> local = new ThreadLocal<>();
  private final Mutex mutex = Mutex.named("shared");
  private final Channel<Integer> channel = Channel.bounded(4);
  private final AtomicInteger operations = new AtomicInteger();
  private final Queue<AtomicInteger> releases = new ConcurrentLinkedQueue<>();
  private final Queue<String> faults = new ConcurrentLinkedQueue<>();
  private final AtomicInteger inside = new AtomicInteger();

  private static final class Expected extends RuntimeException {
    private static final long serialVersionUID = 1;

    Expected() {
      super("expected", null, true, false);
    }
  }

  @Test
  void everyResourceIsReleasedOnceAndNoThreadKeepsAnything() throws Exception {
    SplittableRandom random = new SplittableRandom(Long.getLong("segno.soak.seed", 226));
    ExecutorService pool = Executors.newFixedThreadPool(THREADS);
    try (CapturedLog log = new CapturedLog("dev.segno")) {
      while (operations.get() < OPERATIONS) {
        List<CompletableFuture<?>> programs = new ArrayList<>();
        for (int i = 0; i < 64; i++) {
          programs.add(tolerating(operation(random, 6, null)).runAsync(pool));
        }
        CompletableFuture.allOf(programs.toArray(CompletableFuture<?>[]::new)).get();
      }
      assertThat(Set.copyOf(log.failures())).isSubsetOf("expected");
    }
    assertThat(faults).isEmpty();
    assertThat(releases).hasSizeGreaterThan(5_000).allMatch(count -> count.get() == 1);
    assertThat(mutex.state()).isEqualTo(Mutex.State.UNLOCKED);
    CyclicBarrier everyThread = new CyclicBarrier(THREADS);
    Callable<String> leftovers =
        () -> {
          everyThread.await();
          return context();
        };
    for (Future<String> thread : pool.invokeAll(Collections.nCopies(THREADS, leftovers))) {
      assertThat(thread.get()).isEqualTo("null null null null");
    }
    pool.shutdown();
  }

  private String context() {
    return ID.get() + " " + MDC.get("id") + " " + local.get() + " " + MDC.get("direct");
  }

  private Expr<?> check(String id) {
    return Expr.exec(
        () -> {
          if (!context().startsWith(id + " " + id + " " + id + " ")) {
            faults.add("under " + id + ": " + context());
          }
        });
  }

  private static Expr<Object> tolerating(Expr<?> body) {
    return body.<Object>map(value -> value)
        .catching(Expected.class, Expr::of)
        .catching(TimeoutException.class, Expr::of)
        .catching(CancellationException.class, Expr::of);
  }

  /** The whole program is drawn before it runs, so the seed decides everything but the timing. */
  private Expr<?> operation(SplittableRandom random, int depth, String id) {
    if (depth == 0) {
      return step(random).then(check(id));
    }
    Supplier<Expr<?>> part = () -> operation(random, depth - 1, id);
    Expr<Integer> count = Expr.call(operations::incrementAndGet);
    Expr<?> operation =
        switch (random.nextInt(10)) {
          case 0 -> count.then(Fiber.fork(tolerating(part.get()))).then(part.get());
          case 1 -> count.then(Fiber.fork(untimed(part.get()))).flatMap(Fiber::join);
          case 2 -> {
            Expr<?> meanwhile = tolerating(step(random));
            yield count
                .then(Fiber.fork(tolerating(part.get())))
                .flatMap(fiber -> meanwhile.then(count).then(fiber.cancel()));
          }
          case 3 -> count.then(Fiber.all(List.of(untimed(part.get()), untimed(part.get()))));
          case 4 -> count.then(Fiber.race(List.of(untimed(part.get()), untimed(part.get()))));
          case 5 -> count.then(Fiber.timeout(briefly(random), part.get()));
          case 6 -> tolerating(part.get()).then(part.get());
          case 7 -> {
            String inner = "id" + random.nextInt();
            yield ID.with(
                inner,
                Mdc.with(
                    "id",
                    inner,
                    ThreadLocals.with(local, inner, operation(random, depth - 1, inner))));
          }
          default -> resource(part.get(), random.nextBoolean() ? Fiber.pause() : Expr.unit(), id);
        };
    return operation.then(check(id));
  }

  /** Keeps a timeout from being logged as the failure of a fiber that lost a race. */
  private static Expr<Object> untimed(Expr<?> body) {
    return body.<Object>map(value -> value).catching(TimeoutException.class, Expr::of);
  }

  private Expr<?> resource(Expr<?> body, Expr<?> delay, String id) {
    Expr<AtomicInteger> acquire =
        Expr.call(
            () -> {
              AtomicInteger released = new AtomicInteger();
              releases.add(released);
              return released;
            });
    return Expr.bracket(
        acquire.flatMap(delay::thenReturn),
        resource -> body,
        resource -> delay.then(check(id)).map(done -> resource.incrementAndGet()));
  }

  private Expr<?> step(SplittableRandom random) {
    return switch (random.nextInt(9)) {
      case 0 -> Expr.call(operations::incrementAndGet).flatMap(count -> Expr.raise(new Expected()));
      case 1 -> Fiber.sleep(briefly(random));
      case 2 ->
          Expr.fromStage(() -> CompletableFuture.runAsync(() -> {}, ForkJoinPool.commonPool()));
      case 3 -> Fiber.timeout(briefly(random), channel.send(1));
      case 4 -> Fiber.timeout(briefly(random), channel.receive());
      case 5 ->
          mutex.withLock(
              Expr.bracket(
                  Expr.call(inside::incrementAndGet),
                  this::alone,
                  count -> Expr.call(inside::decrementAndGet)));
      case 6 -> Expr.exec(() -> MDC.put("direct", "written"));
      case 7 -> Expr.range(0, 600, i -> Expr.unit());
      default -> Fiber.pause();
    };
  }

  private Expr<Void> alone(int holders) {
    if (holders != 1) {
      faults.add(holders + " fibers hold the mutex");
    }
    return Fiber.pause();
  }

  private static Duration briefly(SplittableRandom random) {
    return Duration.ofNanos(random.nextInt(500_000));
  }
}

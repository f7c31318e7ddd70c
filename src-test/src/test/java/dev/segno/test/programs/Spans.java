package dev.segno.test.programs;

import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.ThreadState;
import dev.segno.micrometer.MicrometerContext;
import io.micrometer.context.ContextRegistry;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import io.opentelemetry.context.Scope;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * The usual try-with-resources around an await, for 200 requests on four threads. Each must see its
 * own context.
 */
public class Spans {
  static final ContextKey<Integer> SPAN = ContextKey.named("span");
  static final ThreadState<Context> TRACING =
      ThreadState.of(Context::current, Context::makeCurrent);
  static final ThreadLocal<Integer> TENANT = new ThreadLocal<>();

  static Expr<Boolean> request(Integer id) {
    try (Scope scope = Context.current().with(SPAN, id).makeCurrent()) {
      Expr<Boolean> isOwn =
          Fiber.sleep(Duration.ofMillis(5))
              .then(
                  Expr.call(
                      () -> id.equals(Context.current().get(SPAN)) && id.equals(TENANT.get())));
      return Expr.of(isOwn.await() && Fiber.both(isOwn, isOwn, Boolean::logicalAnd).await());
    }
  }

  public static void main(String[] args) throws Exception {
    ContextRegistry.getInstance().registerThreadLocalAccessor("tenant", TENANT);
    ExecutorService pool = Executors.newFixedThreadPool(4);
    List<CompletableFuture<Boolean>> requests = new ArrayList<>();
    for (int id = 0; id < 200; id++) {
      TENANT.set(id);
      requests.add(MicrometerContext.carry(TRACING.carry(request(id))).runAsync(pool));
    }
    System.out.println(
        requests.stream().filter(CompletableFuture::join).count() + " saw their own");
    System.out.println(
        "left on a thread: "
            + pool.submit(() -> Context.current().get(SPAN) + " " + TENANT.get()).get());
    pool.shutdown();
    ContextRegistry.getInstance().removeThreadLocalAccessor("tenant");
  }
}

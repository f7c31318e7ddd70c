package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.threadstate.AccessorBridge;
import dev.segno.internal.threadstate.Bridge;
import dev.segno.internal.threadstate.BridgeRegistry;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Binds a {@link ThreadLocal} like a parameter, for Java code that knows nothing of fibers.
 *
 * <pre>{@code
 * ThreadLocal<String> tenant = new ThreadLocal<>();
 * Expr<String> work = Fiber.sleep(Duration.ofMillis(1)).then(Expr.call(tenant::get));
 * ThreadLocals.with(tenant, "acme", work).runAsync(ForkJoinPool.commonPool()).join(); // => acme
 * }</pre>
 *
 * <p>If the program itself calls {@code set}, and its children should see that, use {@link
 * ThreadState}.
 */
public final class ThreadLocals {
  static final BridgeRegistry<ThreadLocal<?>> LOCALS = new BridgeRegistry<>(ThreadLocals::bridgeTo);

  private ThreadLocals() {}

  /**
   * Makes {@code local} hold {@code value} while {@code body} runs: on whichever thread the program
   * continues, in the fibers that it starts, and inside generators. The thread gets its own value
   * back whenever the program pauses or ends.
   *
   * <p>A call of {@code local.set} inside {@code body} lasts until the binding changes, and only
   * the fiber that made the call sees it.
   *
   * @param <V> the type of the value
   * @param <T> the type of the value of {@code body}
   * @param local the variable to bind
   * @param value its value inside {@code body}; may be null
   * @param body the program to run, in tail position
   * @return a program that gives the value of {@code body}, or raises its failure
   */
  @CheckReturnValue
  public static <V extends @Nullable Object, T extends @Nullable Object> Expr<T> with(
      ThreadLocal<V> local, V value, Expr<? extends T> body) {
    return LOCALS.to(Objects.requireNonNull(local, "local")).with(value, body);
  }

  private static <V extends @Nullable Object> Bridge bridgeTo(ThreadLocal<V> local) {
    Consumer<V> writer = local::set;
    return new AccessorBridge(local::get, writer);
  }
}

package dev.segno.micrometer;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.threadstate.ContextPropagation;
import io.micrometer.context.ContextRegistry;
import org.jspecify.annotations.Nullable;

/**
 * Connects programs to Micrometer's context propagation, which Spring and Reactor use. {@link
 * #carry} brings the thread's context into a program, and {@link #registerParameters} takes a
 * program's bindings out to the tasks that it hands to those libraries.
 *
 * <pre>{@code
 * import io.micrometer.context.ContextRegistry;
 *
 * ThreadLocal<String> tenant = new ThreadLocal<>();
 * ContextRegistry.getInstance().registerThreadLocalAccessor("tenant", tenant);
 * tenant.set("acme");
 * Expr<String> work = Fiber.sleep(Duration.ofMillis(1)).then(Expr.call(tenant::get));
 * MicrometerContext.carry(work).runAsync(ForkJoinPool.commonPool()).join(); // => acme
 * }</pre>
 */
public final class MicrometerContext {
  private static final ContextPropagation ACCESSORS =
      new ContextPropagation(AccessorValues::capture, AccessorValues::install);

  private MicrometerContext() {}

  /**
   * Runs {@code body} with the values that the calling thread has now, for every accessor of the
   * global {@link ContextRegistry}. This method reads the values when it is called, not when the
   * program runs.
   *
   * <p>Inside {@code body} the values belong to the fiber. Whatever the code sets follows the fiber
   * across waits and threads, and a child fiber starts with its parent's values. The thread gets
   * its own values back whenever the fiber pauses or ends.
   *
   * @param <T> the type of the value of {@code body}
   * @param body the program to run, in tail position
   * @return a program that gives the value of {@code body}, or raises its failure
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> carry(Expr<? extends T> body) {
    return ACCESSORS.carry(body);
  }

  /**
   * Adds Segno's bindings to the global {@link ContextRegistry}, under the key {@code
   * dev.segno.bindings}. A context snapshot then carries every {@link dev.segno.Parameter}, bound
   * MDC entry and bound thread-local, for example into a Spring {@code @Async} method.
   *
   * <p>Call this method once, as the application starts; a second call changes nothing. Afterwards
   * a scope from {@code ContextSnapshot.setThreadLocals} must be closed by the Java call that
   * opened it, with no {@code await} in between.
   */
  public static void registerParameters() {
    ContextRegistry.getInstance().registerThreadLocalAccessor(BindingsAccessor.INSTANCE);
  }
}

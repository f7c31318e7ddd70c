package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.threadstate.AccessorBridge;
import dev.segno.internal.threadstate.Bridge;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * State that another library keeps on the thread, such as a tracing span, made to follow a fiber.
 *
 * <pre>{@code
 * ThreadLocal<String> span = new ThreadLocal<>();
 * ThreadState<String> tracing = ThreadState.of(span);
 * Expr<String> query = Fiber.sleep(Duration.ofMillis(1)).then(Expr.call(span::get));
 * Expr<String> request = Expr.exec(() -> span.set("query")).then(Fiber.fork(query)).flatMap(Fiber::join);
 * tracing.carry(request).runAsync(ForkJoinPool.commonPool()).join(); // => query
 * }</pre>
 *
 * <p>Inside {@link #with} or {@link #carry} the state belongs to the fiber. Whatever the code sets
 * follows the fiber across waits and threads. A child fiber starts with the value that its parent
 * has at that moment, and changes only its own. The thread gets its own value back whenever the
 * fiber pauses or ends.
 *
 * @param <V> the type of the state
 */
public final class ThreadState<V extends @Nullable Object> {
  private final Bridge bridge;
  private final String kind;

  private ThreadState(Bridge bridge, String kind) {
    this.bridge = bridge;
    this.kind = kind;
  }

  /**
   * Describes state by the two functions that read and write it on the current thread. For
   * OpenTelemetry they are {@code Context::current} and {@code Context::makeCurrent}.
   *
   * <p>Make one {@code ThreadState} for each piece of state, and keep it in a constant. Segno calls
   * both functions each time a fiber pauses or goes on, so they should be quick and never throw.
   *
   * @param <V> the type of the value
   * @param get gives the value that the current thread has
   * @param set gives the current thread a value, which may be any that {@code get} has given
   * @return a description that any number of programs may share
   */
  public static <V extends @Nullable Object> ThreadState<V> of(
      Supplier<? extends V> get, Consumer<? super V> set) {
    return new ThreadState<>(
        new AccessorBridge(Objects.requireNonNull(get, "get"), Objects.requireNonNull(set, "set")),
        "a getter and a setter");
  }

  /**
   * Describes the state that is kept in a {@link ThreadLocal}.
   *
   * @param <V> the type of the value
   * @param local the variable that holds the state
   * @return a description that any number of programs may share
   */
  public static <V extends @Nullable Object> ThreadState<V> of(ThreadLocal<V> local) {
    return new ThreadState<>(
        ThreadLocals.LOCALS.to(Objects.requireNonNull(local, "local")), "a ThreadLocal");
  }

  /**
   * Runs {@code body} with state of its own, which starts as {@code value}. When {@code body} ends,
   * the code around it sees the value that it had before.
   *
   * @param <T> the type of the value of {@code body}
   * @param value what the state is when {@code body} starts
   * @param body the program to run, in tail position
   * @return a program that gives the value of {@code body}, or raises its failure
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> with(V value, Expr<? extends T> body) {
    return bridge.carrying(value, body);
  }

  /**
   * Runs {@code body} with state of its own, which starts as the value that the calling thread has
   * now. This method reads the value when it is called, not when the program runs.
   *
   * @param <T> the type of the value of {@code body}
   * @param body the program to run, in tail position
   * @return a program that gives the value of {@code body}, or raises its failure
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> carry(Expr<? extends T> body) {
    return bridge.carryingCurrent(body);
  }

  @Override
  public String toString() {
    return "thread state in " + kind;
  }
}

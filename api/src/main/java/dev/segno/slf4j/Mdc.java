package dev.segno.slf4j;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.threadstate.BridgeRegistry;
import dev.segno.internal.threadstate.MdcBridge;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Entries of SLF4J's MDC that follow a program from thread to thread.
 *
 * <pre>{@code
 * import org.slf4j.MDC;
 *
 * Expr<String> work = Fiber.sleep(Duration.ofMillis(1)).then(Expr.call(() -> MDC.get("request")));
 * Mdc.with("request", "r7", work).runAsync(ForkJoinPool.commonPool()).join(); // => r7
 * }</pre>
 *
 * <p>Ordinary logging calls show the entries on whichever thread the program continues, in the
 * fibers that it starts, inside generators, and in tasks that a {@link dev.segno.Parameterization}
 * has wrapped. The thread gets its own MDC back whenever the program pauses or ends.
 *
 * <p>What a fiber writes with {@code MDC.put} stays with that fiber across waits, and reaches no
 * other fiber. The stacks of {@code MDC.pushByKey} belong to the thread, and fibers share them. If
 * SLF4J has no provider there is no MDC, and these methods only run their body.
 */
public final class Mdc {
  private static final BridgeRegistry<String> KEYS = new BridgeRegistry<>(MdcBridge::new);

  private Mdc() {}

  /**
   * Maps {@code key} to {@code value} in the MDC while {@code body} and its child fibers run.
   *
   * @param <T> the type of the value of {@code body}
   * @param key the name of the entry
   * @param value the text of the entry, or null to hide the entry
   * @param body the program to run, in tail position
   * @return a program that gives the value of {@code body}, or raises its failure
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> with(
      String key, @Nullable String value, Expr<? extends T> body) {
    return KEYS.to(Objects.requireNonNull(key, "key")).with(value, body);
  }

  /**
   * Gives {@code body} and its child fibers the MDC entries that the calling thread has now, such
   * as those of a servlet filter. This method reads the entries when it is called, not when the
   * program runs.
   *
   * @param <T> the type of the value of {@code body}
   * @param body the program to run, in tail position
   * @return a program that gives the value of {@code body}, or raises its failure
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> carry(Expr<? extends T> body) {
    Expr<T> carried = Casts.typed(Objects.requireNonNull(body, "body"));
    for (Map.Entry<String, @Nullable Object> entry : MdcBridge.entries().entrySet()) {
      carried = with(entry.getKey(), Objects.toString(entry.getValue(), null), carried);
    }
    return carried;
  }
}

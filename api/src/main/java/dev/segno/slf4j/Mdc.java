package dev.segno.slf4j;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.threadstate.BridgeRegistry;
import dev.segno.internal.threadstate.MdcBridge;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Entries of SLF4J's MDC that are bound like parameters. Ordinary logging calls show them on
 * whichever thread the program continues, in forked fibers, inside generators, and in tasks that a
 * {@link dev.segno.Parameterization} has wrapped. The thread gets its own MDC back at every
 * suspension and exit.
 *
 * <p>What a fiber writes with {@code MDC.put} stays with it across waits, and reaches no other.
 */
public final class Mdc {
  private static final BridgeRegistry<String> KEYS = new BridgeRegistry<>(MdcBridge::new);

  private Mdc() {}

  /**
   * Maps {@code key} to {@code value} for {@code body}, which is in tail position. A null value
   * hides the entry.
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Expr<T> with(
      String key, @Nullable String value, Expr<? extends T> body) {
    return KEYS.to(Objects.requireNonNull(key, "key")).with(value, body);
  }
}

package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.threadstate.Bridge;
import dev.segno.internal.threadstate.BridgeRegistry;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Binds a {@link ThreadLocal} like a parameter, for code that knows nothing of fibers. */
public final class ThreadLocals {
  private static final BridgeRegistry<ThreadLocal<?>> LOCALS =
      new BridgeRegistry<>(LocalBridge::new);

  private ThreadLocals() {}

  /**
   * Makes {@code local} hold {@code value} for {@code body}, which is in tail position: on
   * whichever thread it continues, in forked fibers and inside generators. The thread gets its own
   * value back at every suspension and exit. A {@code set} inside lasts until the binding changes.
   */
  @CheckReturnValue
  public static <V extends @Nullable Object, T extends @Nullable Object> Expr<T> with(
      ThreadLocal<V> local, V value, Expr<? extends T> body) {
    return LOCALS.to(Objects.requireNonNull(local, "local")).with(value, body);
  }

  private static final class LocalBridge extends Bridge {
    private final ThreadLocal<@Nullable Object> local;

    LocalBridge(ThreadLocal<?> local) {
      this.local = Casts.typed(local);
    }

    @Override
    protected @Nullable Object get() {
      return local.get();
    }

    @Override
    protected void set(@Nullable Object value) {
      local.set(value);
    }
  }
}

package dev.segno.internal.threadstate;

import dev.segno.Expr;
import dev.segno.core.Snapshot;
import dev.segno.core.ThreadContext;
import dev.segno.internal.expr.Casts;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** All that {@code segno-micrometer} uses of the internals, with no type of the core in sight. */
public final class ContextPropagation {
  private final Bridge bridge;

  /**
   * Carries many pieces of thread state as one.
   *
   * @param capture reads them all
   * @param install puts on the thread what {@code capture} gave, and gives the way to undo that
   */
  public <V> ContextPropagation(Supplier<V> capture, Function<V, Runnable> install) {
    bridge =
        new Bridge() {
          @Override
          protected Object get() {
            return capture.get();
          }

          @Override
          protected void set(@Nullable Object value) {
            displace(value);
          }

          @Override
          protected Runnable displace(@Nullable Object value) {
            return install.apply(Casts.typed(value));
          }

          @Override
          protected void restore(@Nullable Object undo) {
            if (undo != null) { // Otherwise the installation failed.
              ((Runnable) undo).run();
            }
          }

          @Override
          protected boolean isComposite() {
            return true;
          }
        };
  }

  /** Runs {@code body} with state of its own, which starts as what this thread has now. */
  public <T extends @Nullable Object> Expr<T> carry(Expr<?> body) {
    return bridge.carryingCurrent(body);
  }

  /** The bindings that the calling code sees. */
  public static Object captureBindings() {
    return CarriedValue.captureAll(ThreadContext.current().context().snapshot());
  }

  /** Shows captured bindings, or with null none, on this thread until the result is run. */
  public static Runnable installBindings(@Nullable Object captured) {
    return new TaskThreadState.Visit(captured == null ? Snapshot.EMPTY : (Snapshot) captured)::end;
  }
}

package dev.segno.micrometer;

import dev.segno.internal.threadstate.ContextPropagation;
import io.micrometer.context.ThreadLocalAccessor;
import org.jspecify.annotations.Nullable;

/** Shows all of Segno's bindings to Micrometer as one thread-local value. */
final class BindingsAccessor implements ThreadLocalAccessor<Object> {
  static final BindingsAccessor INSTANCE = new BindingsAccessor();

  /** One call of {@code setValue} that Micrometer has not yet undone. */
  private record Scope(Runnable undo, @Nullable Scope outer) {}

  private static final ThreadLocal<@Nullable Scope> INNERMOST = new ThreadLocal<>();

  private BindingsAccessor() {}

  @Override
  public Object key() {
    return "dev.segno.bindings";
  }

  @Override
  public Object getValue() {
    return ContextPropagation.captureBindings();
  }

  @Override
  public void setValue(Object bindings) {
    open(bindings);
  }

  @Override
  public void setValue() {
    open(null);
  }

  private static void open(@Nullable Object bindings) {
    INNERMOST.set(new Scope(ContextPropagation.installBindings(bindings), INNERMOST.get()));
  }

  @Override
  public void restore(Object previous) {
    restore();
  }

  @Override
  public void restore() {
    Scope scope = INNERMOST.get();
    if (scope != null) {
      INNERMOST.set(scope.outer);
      scope.undo.run();
    }
  }
}

package dev.segno.micrometer;

import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ThreadLocalAccessor;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What each accessor of the registry had on some thread, in the order of the registry. */
final class AccessorValues {
  /** Ends the search for the thread's own value where an accessor's resets never lead to it. */
  private static final int MOST_OPEN_SCOPES = 32;

  private final List<Value<?>> values = new ArrayList<>();

  private AccessorValues() {}

  static AccessorValues capture() {
    AccessorValues captured = new AccessorValues();
    for (ThreadLocalAccessor<?> accessor :
        ContextRegistry.getInstance().getThreadLocalAccessors()) {
      if (!(accessor instanceof BindingsAccessor)) { // A program has its bindings already.
        captured.values.add(Value.of(accessor));
      }
    }
    return captured;
  }

  /** Puts all the values on this thread or none, and gives the way to take them off. */
  Runnable install() {
    List<Runnable> undos = new ArrayList<>(values.size());
    boolean isComplete = false;
    try {
      values.forEach(value -> undos.add(value.install()));
      isComplete = true;
    } finally {
      if (!isComplete) {
        runInReverse(undos, undos.size());
      }
    }
    return () -> runInReverse(undos, undos.size());
  }

  private static void runInReverse(List<Runnable> undos, int count) {
    if (count > 0) {
      try {
        undos.get(count - 1).run();
      } finally {
        runInReverse(undos, count - 1);
      }
    }
  }

  private record Value<V>(ThreadLocalAccessor<V> accessor, @Nullable V value) {
    static <V> Value<V> of(ThreadLocalAccessor<V> accessor) {
      return new Value<>(accessor, accessor.getValue());
    }

    Runnable install() {
      V own = accessor.getValue();
      if (own == null && value == null) {
        return () -> restore(null, null, false);
      }
      set(value);
      V installed = accessor.getValue();
      return () -> restore(own, installed, true);
    }

    /**
     * Some accessors, such as that of observations, open a scope for each value, and each restore
     * closes one. The program may have opened more, or closed some from an earlier turn, so this
     * method closes scopes until the thread's own value shows.
     *
     * <pre>
     * the thread's own  &lt;-  installed  &lt;-  opened by the program
     * </pre>
     */
    private void restore(@Nullable V own, @Nullable V installed, boolean wasSet) {
      boolean isOpen = wasSet;
      for (int closed = 0; closed < MOST_OPEN_SCOPES; closed++) {
        V now = accessor.getValue();
        boolean isInstalled = isOpen && Objects.equals(now, installed);
        if (!isInstalled && now == own) {
          return;
        }
        if (!isInstalled && now == null) {
          break;
        }
        if (isInstalled && own != null) {
          accessor.restore(own);
          if (own.equals(accessor.getValue())) {
            return;
          }
        } else {
          accessor.restore();
        }
        isOpen &= !isInstalled;
      }
      set(own);
    }

    private void set(@Nullable V next) {
      if (next == null) {
        accessor.setValue();
      } else {
        accessor.setValue(next);
      }
    }
  }
}

package dev.segno.internal.threadstate;

import dev.segno.core.Context;
import dev.segno.core.Key;
import dev.segno.core.KeyMap;
import dev.segno.internal.support.Warnings;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The bridged bindings of one context, and what they have displaced on the thread. */
final class BridgedBindings {
  private final Context context;
  private final List<Binding> bindings = new ArrayList<>(2);

  /** The watched keys that {@link #bindings} was made for. */
  private @Nullable KeyMap keys;

  private static final class Binding {
    final Bridge bridge;
    @Nullable Object bound = Key.UNBOUND;

    /** While bound: the value that is off the thread, which is either the thread's or ours. */
    @Nullable Object aside;

    Binding(Bridge bridge) {
      this.bridge = bridge;
    }

    void rebind(@Nullable Object value) {
      if (value == bound) {
        return;
      }
      Object displaced = exchange(value == Key.UNBOUND ? aside : value);
      if (bound == Key.UNBOUND) {
        aside = displaced;
      }
      bound = value;
    }

    /** A failure cannot be raised here, in the middle of a step, without skipping cleanups. */
    @Nullable Object exchange(@Nullable Object value) {
      Object previous = null;
      try {
        previous = bridge.get();
        bridge.set(value);
      } catch (RuntimeException failure) {
        Warnings.warn("A bound ThreadLocal or MDC entry could not be read or set.", failure);
      }
      return previous;
    }
  }

  BridgedBindings(Context context) {
    this.context = context;
  }

  /** Makes the thread show the context's present bindings. Ours must be on the thread. */
  void update() {
    if (context.watched() != keys) {
      trackKeys();
    }
    for (Binding binding : bindings) {
      binding.rebind(context.binding(binding.bridge));
    }
  }

  /** Takes our values off the thread, or puts them back, with any direct write to them. */
  void swap() {
    for (Binding binding : bindings) {
      if (binding.bound != Key.UNBOUND) {
        binding.aside = binding.exchange(binding.aside);
      }
    }
  }

  /** With ours off the thread: whether no direct write has changed any of them. */
  boolean areAsBound() {
    for (Binding binding : bindings) {
      if (binding.bound != Key.UNBOUND && binding.aside != binding.bound) {
        return false;
      }
    }
    return true;
  }

  private void trackKeys() {
    keys = context.watched();
    bindings.removeIf(binding -> binding.bound == Key.UNBOUND);
    KeyMap tracked = KeyMap.EMPTY;
    for (Binding binding : bindings) {
      tracked = tracked.put(binding.bridge, null);
    }
    KeyMap known = tracked;
    keys.forEach(
        (key, unused) -> {
          if (known.get(key) == Key.ABSENT) {
            bindings.add(new Binding((Bridge) key));
          }
        });
  }
}

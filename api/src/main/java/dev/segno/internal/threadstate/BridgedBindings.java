package dev.segno.internal.threadstate;

import dev.segno.core.Context;
import dev.segno.core.Key;
import dev.segno.core.KeyMap;
import dev.segno.internal.support.Warnings;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bridged bindings of one context, and what they have displaced on the thread.
 *
 * <p>Two bridges may reach the same state, as an MDC key and an accessor of the whole MDC do. So
 * the bindings go on the thread in the order of the list, and always come off in reverse.
 */
final class BridgedBindings {
  private final Context context;
  private final List<Binding> bindings = new ArrayList<>(2);

  /** The watched keys that {@link #bindings} was made for. */
  private @Nullable KeyMap keys;

  /** A failure cannot be raised here, in the middle of a step, without skipping cleanups. */
  private static final class Binding {
    final Bridge bridge;
    @Nullable Object bound = Key.UNBOUND;

    /** While hidden: the bound value, or else what the task has written over it. */
    @Nullable Object written = Key.UNBOUND;

    /** While shown: what the bridge needs to give the thread its own value back. */
    @Nullable Object displaced;

    Binding(Bridge bridge) {
      this.bridge = bridge;
    }

    void show() {
      if (bound == Key.UNBOUND) {
        return;
      }
      try {
        displaced =
            bridge.displace(bound instanceof CarriedValue carried ? carried.value : written);
      } catch (Throwable failure) {
        warn(failure);
      }
    }

    void hide() {
      if (bound == Key.UNBOUND) {
        return;
      }
      try {
        try {
          keep(bridge.get());
        } finally {
          bridge.restore(displaced);
        }
      } catch (Throwable failure) {
        warn(failure);
      }
      displaced = null;
    }

    private void keep(@Nullable Object current) {
      if (bound instanceof CarriedValue carried) {
        carried.value = current;
      } else {
        written = current;
      }
    }

    private static void warn(Throwable failure) {
      Warnings.warn("A bound ThreadLocal or MDC entry could not be read or set.", failure);
    }
  }

  BridgedBindings(Context context) {
    this.context = context;
  }

  /** Makes the thread show the context's present bindings. These must be on the thread. */
  void update() {
    if (context.watched() != keys) {
      trackKeys();
    }
    int first = 0;
    while (first < bindings.size()
        && bindings.get(first).bound == context.binding(bindings.get(first).bridge)) {
      first++;
    }
    hideFrom(first);
    for (int i = first; i < bindings.size(); i++) {
      Binding binding = bindings.get(i);
      Object value = context.binding(binding.bridge);
      if (value != binding.bound) {
        binding.bound = value;
        binding.written = value;
      }
      binding.show();
    }
  }

  /** Puts the bindings back on the thread, with any direct write to them. */
  void show() {
    for (Binding binding : bindings) {
      binding.show();
    }
  }

  /** Gives the thread its own values back. */
  void hide() {
    hideFrom(0);
  }

  private void hideFrom(int first) {
    for (int i = bindings.size() - 1; i >= first; i--) {
      bindings.get(i).hide();
    }
  }

  /** While they are hidden: whether the bindings hold no direct write that only they remember. */
  boolean areAsBound() {
    for (Binding binding : bindings) {
      if (binding.written != binding.bound) {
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
            Bridge bridge = (Bridge) key;
            bindings.add(bridge.isComposite() ? 0 : bindings.size(), new Binding(bridge));
          }
        });
  }
}

package dev.segno.internal.ambient;

import dev.segno.core.Context;
import dev.segno.core.Key;
import dev.segno.core.KeyMap;
import dev.segno.internal.LastWords;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The bridged bindings of one context, and what they have displaced on the thread. */
final class Crossings {
  private final Context context;
  private final List<Crossing> crossings = new ArrayList<>(2);

  /** The watched keys that {@link #crossings} was made for. */
  private @Nullable KeyMap keys;

  private static final class Crossing {
    final Bridge bridge;
    @Nullable Object bound = Key.UNBOUND;

    /** While bound: the value that is off the thread, which is either the thread's or ours. */
    @Nullable Object aside;

    Crossing(Bridge bridge) {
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
        LastWords.warn("A bound ThreadLocal or MDC entry could not be read or set.", failure);
      }
      return previous;
    }
  }

  Crossings(Context context) {
    this.context = context;
  }

  /** Makes the thread show the context's present bindings. Ours must be on the thread. */
  void update() {
    if (context.watched() != keys) {
      trackKeys();
    }
    for (Crossing crossing : crossings) {
      crossing.rebind(context.binding(crossing.bridge));
    }
  }

  /** Takes our values off the thread, or puts them back, with any direct write to them. */
  void swap() {
    for (Crossing crossing : crossings) {
      if (crossing.bound != Key.UNBOUND) {
        crossing.aside = crossing.exchange(crossing.aside);
      }
    }
  }

  /** With ours off the thread: whether no direct write has changed any of them. */
  boolean areAsBound() {
    for (Crossing crossing : crossings) {
      if (crossing.bound != Key.UNBOUND && crossing.aside != crossing.bound) {
        return false;
      }
    }
    return true;
  }

  private void trackKeys() {
    keys = context.watched();
    crossings.removeIf(crossing -> crossing.bound == Key.UNBOUND);
    KeyMap tracked = KeyMap.EMPTY;
    for (Crossing crossing : crossings) {
      tracked = tracked.put(crossing.bridge, null);
    }
    KeyMap known = tracked;
    keys.forEach(
        (key, unused) -> {
          if (known.get(key) == Key.ABSENT) {
            crossings.add(new Crossing((Bridge) key));
          }
        });
  }
}

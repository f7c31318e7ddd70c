package dev.segno.core;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Searches with path compression, after Flatt and Dybvig, section 7.5. A long search leaves its
 * answer 0, 1, 2, 4, 8, ... links from its start, so the next one is short, even after some
 * returns.
 */
final class Lookup {
  /** Searches shorter than this are quicker than a cache. */
  static final int SHORT = 3;

  private Lookup() {}

  /** The nearest link that has {@code key}. */
  static <L extends Link<L>> @Nullable Object find(@Nullable L start, Key key) {
    Object found = null;
    int steps = 0;
    for (L link = start; link != null; link = link.following(key), steps++) {
      LookupCache.Entry known = LookupCache.get(link.cache(), key);
      if (known != null) {
        found = known.answer();
        break;
      }
      if (link.has(key)) {
        found = link;
        break;
      }
    }
    if (steps > SHORT) {
      remember(start, new LookupCache.Entry(key, found), steps);
    }
    return found;
  }

  private static <L extends Link<L>> void remember(L start, LookupCache.Entry entry, int steps) {
    L link = start;
    for (int distance = 0; distance <= steps / 2; distance++) {
      if (isCheckpoint(distance)) {
        LookupCache.put(link, entry, steps);
      }
      link = link.following(entry.key());
    }
  }

  /** Every parameter binding from {@code start} to the end of its list. */
  static <L extends Link<L>> KeyMap bindings(@Nullable L start) {
    KeyMap bindings = KeyMap.EMPTY;
    List<L> unknown = new ArrayList<>();
    for (L link = start; link != null; link = link.following(Snapshot.ALL)) {
      LookupCache.Entry known = LookupCache.get(link.cache(), Snapshot.ALL);
      if (known != null) {
        bindings = (KeyMap) known.answer();
        break;
      }
      unknown.add(link);
    }
    for (int distance = unknown.size() - 1; distance >= 0; distance--) {
      L link = unknown.get(distance);
      bindings = Snapshot.overlay(bindings, link.ownBindings());
      if (isCheckpoint(distance)) {
        LookupCache.put(link, new LookupCache.Entry(Snapshot.ALL, bindings), unknown.size());
      }
    }
    return bindings;
  }

  static boolean isCheckpoint(int distance) {
    return (distance & (distance - 1)) == 0;
  }
}

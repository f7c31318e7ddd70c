package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * The answers that searches from one link have had. The list behind a link never changes, so they
 * stay right. Threads race on it freely: an entry is immutable, and a lost one is found again.
 */
final class LookupCache {
  private static final int MAX_SLOTS = 1024;

  record Entry(Key key, @Nullable Object answer) {}

  private final @Nullable Entry[] slots;

  private LookupCache(int size) {
    slots = new Entry[size];
  }

  static @Nullable Entry get(@Nullable LookupCache cache, Key key) {
    if (cache == null) {
      return null;
    }
    Entry entry = cache.slots[cache.indexOf(key)];
    return entry != null && entry.key == key ? entry : null;
  }

  /** Stores an answer. The table grows only up to the length of the search that it would save. */
  static void put(Link<?> link, Entry entry, int stepsSaved) {
    LookupCache cache = link.cache();
    if (cache == null) {
      cache = new LookupCache(1);
    } else if (cache.slots[cache.indexOf(entry.key)] != null
        && cache.slots.length < Math.min(4L * stepsSaved, MAX_SLOTS)) {
      cache = cache.doubled();
    }
    cache.slots[cache.indexOf(entry.key)] = entry;
    link.setCache(cache);
  }

  private LookupCache doubled() {
    LookupCache larger = new LookupCache(2 * slots.length);
    for (Entry entry : slots) {
      if (entry != null) {
        larger.slots[larger.indexOf(entry.key)] = entry;
      }
    }
    return larger;
  }

  private int indexOf(Key key) {
    return (int) key.id & (slots.length - 1);
  }
}

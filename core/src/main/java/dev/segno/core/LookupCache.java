package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * The answers that searches from one link have had. The list behind a link never changes, so they
 * stay right. Threads race on it freely: an entry is immutable, and a lost one is found again.
 */
final class LookupCache {
  private static final int MAX_SLOTS = 1024;

  record Entry(Key key, @Nullable Object answer) {}

  // The latest answer again, with its mark if it has one, to be read without the table.
  final Key latestKey;
  final @Nullable Object latestValue;

  private final @Nullable Entry[] slots;

  private LookupCache(Entry latest, @Nullable Entry[] slots) {
    this.latestKey = latest.key;
    this.latestValue =
        latest.answer instanceof MarkFrame frame ? frame.get(latest.key) : Key.ABSENT;
    this.slots = slots;
  }

  static @Nullable Entry get(@Nullable LookupCache cache, Key key) {
    if (cache == null) {
      return null;
    }
    Entry entry = cache.slots[indexOf(key, cache.slots)];
    return entry != null && entry.key == key ? entry : null;
  }

  /** Stores an answer. The table grows only up to the length of the search that it would save. */
  static void put(Link<?> link, Entry entry, int stepsSaved) {
    LookupCache cache = link.cache();
    @Nullable Entry[] slots = cache == null ? new Entry[1] : cache.slots;
    if (slots[indexOf(entry.key, slots)] != null
        && slots.length < Math.min(4L * stepsSaved, MAX_SLOTS)) {
      slots = doubled(slots);
    }
    slots[indexOf(entry.key, slots)] = entry;
    link.setCache(new LookupCache(entry, slots));
  }

  private static @Nullable Entry[] doubled(@Nullable Entry[] slots) {
    @Nullable Entry[] larger = new Entry[2 * slots.length];
    for (Entry entry : slots) {
      if (entry != null) {
        larger[indexOf(entry.key, larger)] = entry;
      }
    }
    return larger;
  }

  private static int indexOf(Key key, @Nullable Entry[] slots) {
    return (int) key.id & (slots.length - 1);
  }
}

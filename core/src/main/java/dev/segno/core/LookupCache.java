package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * The answers that searches from one link have had. The list behind a link never changes, so they
 * stay right. Threads race on a link's cache freely: it is immutable, and a lost answer is found
 * again.
 */
final class LookupCache {

  record Entry(Key key, @Nullable Object answer) {}

  // The latest answer is kept apart, with its mark if it has one, so that most reads need no map.
  final Key latestKey;
  final @Nullable Object latestValue;
  private final Entry latest;
  private final KeyMap earlier;

  private LookupCache(Entry latest, KeyMap earlier) {
    this.latestKey = latest.key;
    this.latestValue =
        latest.answer instanceof MarkFrame frame ? frame.get(latest.key) : Key.ABSENT;
    this.latest = latest;
    this.earlier = earlier;
  }

  static @Nullable Entry get(@Nullable LookupCache cache, Key key) {
    if (cache == null) {
      return null;
    }
    return cache.latestKey == key
        ? cache.latest
        : cache.earlier.get(key) instanceof Entry entry ? entry : null;
  }

  /**
   * Stores an answer. No key displaces another. A cache that has outgrown the search which it saves
   * starts again, so that keys which are no longer used can be collected.
   */
  static void put(Link<?> link, Entry entry, int stepsSaved) {
    LookupCache old = link.cache();
    boolean hasRoom = old != null && old.earlier.size() < 4L * stepsSaved;
    if (hasRoom && entry.answer == null) {
      // An absent key, such as that of the depth limit, must not take the quick place from a mark.
      link.setCache(new LookupCache(old.latest, old.earlier.put(entry.key, entry)));
      return;
    }
    link.setCache(
        new LookupCache(
            entry, hasRoom ? old.earlier.put(old.latestKey, old.latest) : KeyMap.EMPTY));
  }
}

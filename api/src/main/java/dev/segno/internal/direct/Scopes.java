package dev.segno.internal.direct;

import org.jspecify.annotations.Nullable;

/**
 * Says which entry into each of its try statements a body is in. A scope is a finally, a resource
 * or a {@code catch (Throwable)}, and its level is the number of scopes around it. One link stands
 * for an entry into the scopes from its own level inward.
 */
final class Scopes {
  final int level;
  private final @Nullable Scopes outer;

  /** Enters new scopes inside the first {@code level} of {@code current}. */
  Scopes(@Nullable Scopes current, int level) {
    this.level = level;
    this.outer = entryAt(current, level - 1);
  }

  /** How many of their first {@code levels} scopes two places share. */
  static int shared(@Nullable Scopes one, @Nullable Scopes other, int levels) {
    int level = 0;
    while (level < levels && entryAt(one, level) == entryAt(other, level)) {
      level++;
    }
    return level;
  }

  static @Nullable Scopes entryAt(@Nullable Scopes innermost, int level) {
    Scopes entry = innermost;
    while (entry != null && entry.level > level) {
      entry = entry.outer;
    }
    return entry;
  }
}

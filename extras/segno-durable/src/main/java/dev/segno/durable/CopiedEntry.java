package dev.segno.durable;

import java.util.AbstractMap;
import org.jspecify.annotations.Nullable;

/** A map's entry as it comes back from a stored pause. The JDK gives no way to find its map. */
final class CopiedEntry
    extends AbstractMap.SimpleImmutableEntry<@Nullable Object, @Nullable Object> {
  private static final long serialVersionUID = 1;

  CopiedEntry(@Nullable Object key, @Nullable Object value) {
    super(key, value);
  }

  @Override
  public @Nullable Object setValue(@Nullable Object value) {
    throw new UnsupportedOperationException(
        "This Map.Entry was stored at a pause, and is only a copy now. In place of setValue, call"
            + " put(entry.getKey(), value) on the map.");
  }
}

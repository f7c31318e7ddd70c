package dev.segno.examples.webform;

import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Values under ids that cannot be guessed. When it is full, the least recently used one goes. */
final class Bookmarks<T> {
  private static final int ID_BYTES = 16;

  private final SecureRandom random = new SecureRandom();
  private final Map<String, T> values = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true);
  private final int capacity;

  Bookmarks(int capacity) {
    this.capacity = capacity;
  }

  synchronized String add(T value) {
    byte[] bytes = new byte[ID_BYTES];
    random.nextBytes(bytes);
    String id = HexFormat.of().formatHex(bytes);
    values.put(id, value);
    if (values.size() > capacity) {
      values.remove(values.keySet().iterator().next());
    }
    return id;
  }

  synchronized Optional<T> find(String id) {
    return Optional.ofNullable(values.get(id));
  }
}

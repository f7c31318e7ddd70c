package dev.segno.examples.webform;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Texts in files, under ids that cannot be guessed. When the folder is full, the least recently
 * used one goes.
 */
final class Bookmarks {
  private static final int ID_BYTES = 16;

  private final SecureRandom random = new SecureRandom();
  private final Path folder;
  private final int capacity;

  /** From the least recently used. Only these become paths, so an address cannot name a file. */
  private final Set<String> ids = new LinkedHashSet<>();

  Bookmarks(Path folder, int capacity) throws IOException {
    this.folder = Files.createDirectories(folder);
    this.capacity = capacity;
    try (Stream<Path> files = Files.list(folder)) {
      files
          .sorted(Comparator.comparingLong(file -> file.toFile().lastModified()))
          .map(file -> file.getFileName().toString())
          .filter(name -> name.matches("[0-9a-f]{" + 2 * ID_BYTES + "}"))
          .forEach(ids::add);
    }
  }

  synchronized String add(String text) throws IOException {
    byte[] bytes = new byte[ID_BYTES];
    random.nextBytes(bytes);
    String id = HexFormat.of().formatHex(bytes);
    Files.writeString(folder.resolve(id), text);
    ids.add(id);
    while (ids.size() > capacity) {
      String oldest = ids.iterator().next();
      ids.remove(oldest);
      Files.deleteIfExists(folder.resolve(oldest));
    }
    return id;
  }

  synchronized Optional<String> find(String id) throws IOException {
    if (!ids.remove(id) || !Files.exists(folder.resolve(id))) {
      return Optional.empty();
    }
    ids.add(id);
    Files.setLastModifiedTime(folder.resolve(id), FileTime.from(Instant.now()));
    return Optional.of(Files.readString(folder.resolve(id)));
  }
}

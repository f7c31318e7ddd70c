package dev.segno.examples.webform;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;

/** What the server keeps between its runs: the pages, the key that signs them, and the port. */
record DataFolder(Path path) {
  private static final int KEY_BYTES = 32;

  Path pages() {
    return path.resolve("pages");
  }

  /** A real service keeps its key among its secrets, and not beside the data that it signs. */
  SecretKey key() throws IOException {
    Path file = Files.createDirectories(path).resolve("key");
    if (!Files.exists(file)) {
      byte[] fresh = new byte[KEY_BYTES];
      new SecureRandom().nextBytes(fresh);
      // Only its owner can read a temporary file, and the move leaves no half-written key.
      Files.move(Files.write(Files.createTempFile(path, "key", null), fresh), file);
    }
    byte[] bytes = Files.readAllBytes(file);
    if (bytes.length != KEY_BYTES) {
      throw new IOException(file + " is no key of " + KEY_BYTES + " bytes");
    }
    return new SecretKeySpec(bytes, "HmacSHA256");
  }

  /** The port of the last run, which the addresses in a browser's history have; or else "0". */
  String lastPort() throws IOException {
    Path file = path.resolve("port");
    return Files.exists(file) ? Files.readString(file).strip() : "0";
  }

  void rememberPort(int port) throws IOException {
    Files.writeString(path.resolve("port"), port + "\n");
  }
}

package dev.segno.examples.search;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Why a path was not searched, or not in full. */
record Problem(Kind kind, Path path, String reason) {
  enum Kind {
    UNREADABLE,
    BINARY,
    SEEN_BEFORE,
    PARTLY_SEARCHED
  }

  static Problem unreadable(Path path, IOException failure) {
    return new Problem(Kind.UNREADABLE, path, reasonOf(failure));
  }

  static Problem inLine(Path file, long number, String reason) {
    return new Problem(Kind.PARTLY_SEARCHED, file, "line " + number + " " + reason);
  }

  private static String reasonOf(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    return failure instanceof FileSystemException known && known.getReason() != null
        ? known.getReason()
        : failure.toString();
  }
}

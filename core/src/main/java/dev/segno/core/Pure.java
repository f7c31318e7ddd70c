package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** Returns a value that is already known. */
public non-sealed class Pure extends Node {
  public final @Nullable Object value;

  public Pure(@Nullable Object value) {
    this.value = value;
  }

  /** The same result, but as a plain value if it is a {@code Pure} that need not be one. */
  public static @Nullable Object unwrap(@Nullable Object result) {
    return result instanceof Pure pure && !(pure.value instanceof Node) ? pure.value : result;
  }
}

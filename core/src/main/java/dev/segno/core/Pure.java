package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** Returns a value that is already known. */
public non-sealed class Pure extends Node {
  public final @Nullable Object value;

  public Pure(@Nullable Object value) {
    this.value = value;
  }
}

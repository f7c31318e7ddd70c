package dev.segno.core.lambda;

import org.jspecify.annotations.Nullable;

/** The home of a variable that is assigned or recursive. Ribs hold the cell, and stay immutable. */
public final class Cell {
  /** The content of a {@code letrec} variable's cell before its turn. */
  public static final Object UNSET = new Object();

  @Nullable Object content;

  Cell(@Nullable Object content) {
    this.content = content;
  }

  /** What the cell holds now. */
  public @Nullable Object content() {
    return content;
  }
}

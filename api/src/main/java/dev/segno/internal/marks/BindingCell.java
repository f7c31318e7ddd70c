package dev.segno.internal.marks;

import org.jspecify.annotations.Nullable;

/** What a binding of a mutable parameter holds. */
public final class BindingCell {
  public volatile @Nullable Object value;

  public BindingCell(@Nullable Object value) {
    this.value = value;
  }

  @Override
  public String toString() {
    return "cell " + value;
  }
}

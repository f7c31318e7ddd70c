package dev.segno.internal.direct;

import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** The iterator of a for-each loop that has been suspended. Each resumption advances a copy. */
public abstract class CopyableIterator implements Iterator<@Nullable Object> {
  protected CopyableIterator() {}

  /** An iterator at the same place, made in constant time. */
  public abstract CopyableIterator copy();
}

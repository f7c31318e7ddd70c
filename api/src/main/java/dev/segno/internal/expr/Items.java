package dev.segno.internal.expr;

import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * A position in an iterator that can be advanced more than once, as a resumed continuation will.
 * Each position remembers the next, so items are kept only while something can still reach them.
 */
public final class Items {
  private final Iterator<?> source;
  public final @Nullable Object item;
  private boolean advanced;
  private @Nullable Items next;

  public Items(Iterator<?> source, @Nullable Object item) {
    this.source = source;
    this.item = item;
  }

  public synchronized @Nullable Items next() {
    if (!advanced) {
      next = source.hasNext() ? new Items(source, source.next()) : null;
      advanced = true;
    }
    return next;
  }

  synchronized boolean hasNext() {
    return advanced ? next != null : source.hasNext();
  }
}

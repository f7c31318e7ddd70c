package dev.segno.internal.stored;

import dev.segno.internal.direct.CopyableIterator;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** The place of a for-each loop in a durable method: an index into a copy of the collection. */
public final class StoredLoop extends CopyableIterator {
  private final @Nullable Object[] items;
  private int next;

  private StoredLoop(@Nullable Object[] items, int next) {
    this.items = items;
    this.next = next;
  }

  /** Copies only a collection, because another iterable may have no end. */
  public static Iterator<?> over(Iterable<?> items) {
    return items instanceof Collection<?> all ? new StoredLoop(all.toArray(), 0) : items.iterator();
  }

  @Override
  public StoredLoop copy() {
    return new StoredLoop(items, next);
  }

  /** The elements that the loop has not reached yet. */
  public List<@Nullable Object> remaining() {
    return Arrays.asList(items).subList(next, items.length);
  }

  @Override
  public boolean hasNext() {
    return next < items.length;
  }

  @Override
  public @Nullable Object next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return items[next++];
  }
}

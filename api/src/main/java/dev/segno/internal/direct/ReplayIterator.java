package dev.segno.internal.direct;

import dev.segno.internal.expr.Items;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * Lets many resumptions read one iterator. The first to reach an element takes it from the source,
 * at the moment when Java's own loop would, and the others get the same element again.
 */
public final class ReplayIterator extends CopyableIterator {
  private Items position;

  /** What {@link #hasNext} found, until {@link #next} takes it. */
  private @Nullable Items following;

  public ReplayIterator(Iterator<?> source) {
    this(new Items(source, null));
  }

  private ReplayIterator(Items position) {
    this.position = position;
  }

  @Override
  public ReplayIterator copy() {
    return new ReplayIterator(position);
  }

  @Override
  public boolean hasNext() {
    following = position.next();
    return following != null;
  }

  @Override
  public @Nullable Object next() {
    if (following == null && !hasNext()) {
      throw new NoSuchElementException();
    }
    position = following;
    following = null;
    return position.item;
  }
}

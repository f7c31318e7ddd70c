package dev.segno.generator;

import java.util.Spliterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A cursor for a stream. It never splits, since that would run ahead of what is asked for. */
final class CursorSpliterator<T extends @Nullable Object> implements Spliterator<T> {
  private final Generator.Cursor<T> cursor;

  CursorSpliterator(Generator.Cursor<T> cursor) {
    this.cursor = cursor;
  }

  @Override
  public boolean tryAdvance(Consumer<? super T> action) {
    if (!cursor.hasNext()) {
      return false;
    }
    try {
      action.accept(cursor.next());
    } catch (Throwable failure) {
      try (cursor) { // A failure of the cleanups is added to this one.
        throw failure;
      }
    }
    return true;
  }

  @Override
  public void forEachRemaining(Consumer<? super T> action) {
    try (cursor) {
      cursor.forEachRemaining(action);
    }
  }

  @Override
  public @Nullable Spliterator<T> trySplit() {
    return null;
  }

  @Override
  public long estimateSize() {
    return Long.MAX_VALUE;
  }

  @Override
  public int characteristics() {
    return ORDERED;
  }
}

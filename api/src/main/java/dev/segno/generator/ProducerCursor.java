package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.internal.Border;
import dev.segno.internal.generator.Producer;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** One run of a generator, as an iterator. */
final class ProducerCursor<T extends @Nullable Object> implements Generator.Cursor<T> {
  private final Producer producer;
  private @Nullable Expr<?> unstarted;
  private boolean hasElement;

  ProducerCursor(Producer producer, Expr<?> body) {
    this.producer = producer;
    this.unstarted = body;
  }

  @Override
  public boolean hasNext() {
    if (hasElement) {
      return true;
    }
    producer.acquire();
    try {
      if (!hasElement && !producer.hasFinished()) {
        hasElement = producer.advance(unstarted == null ? null : takeBody());
      }
      return hasElement;
    } finally {
      producer.release();
    }
  }

  private @Nullable Expr<?> takeBody() {
    Expr<?> body = unstarted;
    unstarted = null;
    return body;
  }

  @Override
  public T next() {
    if (!hasNext()) {
      throw new NoSuchElementException("The generator has ended or was closed");
    }
    T element = Border.typed(producer.output());
    hasElement = false;
    return element;
  }

  @Override
  public void close() {
    producer.acquire();
    try {
      hasElement = false;
      unstarted = null;
      producer.close();
    } finally {
      producer.release();
    }
  }
}

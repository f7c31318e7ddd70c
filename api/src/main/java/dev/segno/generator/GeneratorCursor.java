package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.generator.GeneratorRun;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** One run of a generator, as an iterator. */
final class GeneratorCursor<T extends @Nullable Object> extends GeneratorRun
    implements Generator.Cursor<T> {

  private @Nullable Expr<?> unstarted;
  private boolean hasElement;

  GeneratorCursor(Generator<T> source) {
    super(source.newKey());
    unstarted = source.into(YieldingSink.of(yielding));
  }

  @Override
  public boolean hasNext() {
    if (!hasElement) {
      hasElement = isBare() ? advanceBare() : advance();
    }
    return hasElement;
  }

  private boolean advance() {
    acquire();
    try {
      return !hasFinished() && advance(unstarted == null ? null : takeBody());
    } finally {
      release();
    }
  }

  private @Nullable Expr<?> takeBody() {
    Expr<?> body = unstarted;
    unstarted = null;
    return body;
  }

  @Override
  public T next() {
    // With a test of its own, the JIT sees that this method never advances in a loop.
    if (!hasElement && !hasNext()) {
      throw new NoSuchElementException("The generator has ended or was closed");
    }
    T element = Casts.typed(takeOutput());
    hasElement = false;
    return element;
  }

  @Override
  public void close() {
    acquire();
    try {
      hasElement = false;
      unstarted = null;
      super.close();
    } finally {
      release();
    }
  }

  @Override
  public String toString() {
    return "cursor of a " + super.toString();
  }
}

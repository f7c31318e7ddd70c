package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.generator.GeneratorRun;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** One run of a generator, as an iterator. */
final class GeneratorCursor<T extends @Nullable Object> implements Generator.Cursor<T> {
  private final GeneratorRun run;
  private @Nullable Expr<?> unstarted;
  private boolean hasElement;

  GeneratorCursor(GeneratorRun run, Expr<?> body) {
    this.run = run;
    this.unstarted = body;
  }

  @Override
  public boolean hasNext() {
    if (!hasElement) {
      hasElement = run.isBare() ? run.advanceBare() : advance();
    }
    return hasElement;
  }

  private boolean advance() {
    run.acquire();
    try {
      return !run.hasFinished() && run.advance(unstarted == null ? null : takeBody());
    } finally {
      run.release();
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
    T element = Casts.typed(run.takeOutput());
    hasElement = false;
    return element;
  }

  @Override
  public void close() {
    run.acquire();
    try {
      hasElement = false;
      unstarted = null;
      run.close();
    } finally {
      run.release();
    }
  }

  @Override
  public String toString() {
    return "cursor of a " + run;
  }
}

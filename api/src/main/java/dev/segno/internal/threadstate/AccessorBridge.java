package dev.segno.internal.threadstate;

import dev.segno.internal.expr.Casts;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The bridge to state that is read and written by a pair of functions. */
public final class AccessorBridge extends Bridge {
  private final Supplier<?> reader;
  private final Consumer<@Nullable Object> writer;

  public AccessorBridge(Supplier<?> reader, Consumer<?> writer) {
    this.reader = reader;
    this.writer = Casts.typed(writer);
  }

  @Override
  protected @Nullable Object get() {
    return reader.get();
  }

  @Override
  protected void set(@Nullable Object value) {
    writer.accept(value);
  }
}

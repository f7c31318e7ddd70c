package dev.segno.internal.generator;

import dev.segno.Fn;
import dev.segno.core.Delimiter;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import org.jspecify.annotations.Nullable;

/** Lies around a generator that runs inside a program. Its yields find their consumer here. */
public final class EachDelimiter extends Delimiter {
  private final YieldKey key;
  final Fn<@Nullable Object, @Nullable Object> consumer;

  public EachDelimiter(YieldKey key, Fn<@Nullable Object, @Nullable Object> consumer) {
    super(0);
    this.key = key;
    this.consumer = consumer;
  }

  @Override
  public boolean handles(Key wanted) {
    return wanted == key;
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) {
    return null;
  }
}

package dev.segno.internal.expr;

import dev.segno.Fn;
import dev.segno.core.BindFrame;
import dev.segno.core.Frame;
import org.jspecify.annotations.Nullable;

/**
 * The frame of {@code map} or {@code flatMap}. Each has a final class, which the JIT can inline.
 */
abstract class FunctionFrame extends BindFrame {
  final Fn<@Nullable Object, @Nullable Object> function;

  FunctionFrame(Frame next, Fn<@Nullable Object, @Nullable Object> function) {
    super(next);
    this.function = function;
  }

  @Override
  public final Object code() {
    return function.getClass();
  }
}

package dev.segno.internal.term.runtime;

import dev.segno.Expr;
import dev.segno.Fn;
import org.jspecify.annotations.Nullable;

/** The one operator that the {@link Optimizer} knows. */
public final class ImmediateMark {
  /** {@code (immediate-mark key receiver none)}. */
  public static final Operator OPERATOR =
      new Operator(
          "immediate-mark",
          3,
          3,
          call -> {
            Fn<Object, Expr<Object>> receiver = call.unary(1);
            @Nullable Object none = call.value(2);
            return call.key(0).immediate(mark -> receiver.apply(mark.orElse(none)));
          });

  private ImmediateMark() {}
}

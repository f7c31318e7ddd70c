package dev.segno.internal.marks;

import dev.segno.core.Machine;
import dev.segno.internal.expr.JavaCallExpr;
import java.util.function.Function;

/** Gives the marks of the current continuation as a {@code MarkSet}. */
public final class CurrentMarksExpr<T> extends JavaCallExpr<T> {
  /** Makes the user's {@code MarkSet}, whose constructor is not public. */
  public final Function<MarkView, T> asPublic;

  public CurrentMarksExpr(Function<MarkView, T> asPublic) {
    this.asPublic = asPublic;
  }

  @Override
  public Object reduce(Machine machine) {
    return asPublic.apply(MarkView.of(machine));
  }
}

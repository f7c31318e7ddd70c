package dev.segno.internal.stored;

import dev.segno.Expr;
import dev.segno.internal.expr.ValueExpr;
import dev.segno.internal.support.Text;
import dev.segno.internal.trace.LogicalTrace;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Passes on to {@code segno-durable} the little that it needs of packages that it cannot read. */
public final class Internals {
  private Internals() {}

  /** The value of an {@code Expr.of}. */
  public static @Nullable Object valueOf(Expr<?> plain) {
    return ((ValueExpr<?>) plain).value;
  }

  public static String escape(String text) {
    return Text.escape(text);
  }

  /** What {@code failure} has suppressed, without its logical stack trace. */
  public static List<Throwable> suppressedBy(Throwable failure) {
    return Stream.of(failure.getSuppressed()).filter(it -> !(it instanceof LogicalTrace)).toList();
  }
}

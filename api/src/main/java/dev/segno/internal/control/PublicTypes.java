package dev.segno.internal.control;

import dev.segno.ContinuationViolation;
import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.MarkSet;
import dev.segno.PromptTag;
import dev.segno.core.Key;
import dev.segno.internal.marks.CurrentMarksExpr;
import dev.segno.internal.marks.MarkExpr;
import dev.segno.internal.marks.MarkView;
import dev.segno.internal.support.NamedKey;
import java.util.function.Function;

/**
 * Converts between public objects and the internal ones behind them. The public classes keep those
 * to themselves, so this class reads them from the nodes that the public methods build.
 */
public final class PublicTypes {
  private static final Function<CapturedContinuation, ?> CONTINUATION =
      ((CaptureExpr<?>) PromptTag.defaultTag().capture(unused -> Expr.unit())).asPublic;

  private PublicTypes() {}

  /** The {@code Continuation} that a user's function receives for {@code captured}. */
  public static Object continuation(CapturedContinuation captured) {
    return CONTINUATION.apply(captured);
  }

  public static MarkSet markSet(MarkView view) {
    return ((CurrentMarksExpr<MarkSet>) MarkSet.current()).asPublic.apply(view);
  }

  public static Key keyOf(MarkKey<?> key) {
    return ((MarkExpr<?>) key.with(null, Expr.unit())).key;
  }

  /** An error about a continuation that ends at {@code origin}, which may be a prompt tag. */
  static ContinuationViolation violation(NamedKey origin, String message) {
    if (origin == PromptKey.DEFAULT) {
      return new ContinuationViolation(PromptTag.defaultTag(), message);
    }
    return new ContinuationViolation(
        origin instanceof PromptKey key ? (PromptTag<?>) key.publicTag : null, message);
  }
}

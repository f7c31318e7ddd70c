package dev.segno.internal.term;

import dev.segno.MarkKey;
import dev.segno.core.Key;
import dev.segno.core.lambda.Code;
import dev.segno.internal.marks.MarkExpr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The code of {@code with-mark}. */
final class MarkSite extends Code.WithMark {
  private final Site site;

  MarkSite(List<Code> parts, Site site) {
    super(parts.get(0), parts.get(1), parts.get(2));
    this.site = site;
  }

  @Override
  protected Key toKey(@Nullable Object operand) {
    if (operand instanceof MarkKey<?> key) {
      return MarkExpr.keyOf(key);
    }
    throw site.error(
        "The key of with-mark is " + Spelling.brief(operand), "Pass an instance of MarkKey.");
  }
}

package dev.segno.internal.term.runtime;

import dev.segno.MarkKey;
import dev.segno.core.Key;
import dev.segno.core.lambda.Code;
import dev.segno.internal.control.PublicTypes;
import dev.segno.internal.term.syntax.Site;
import dev.segno.internal.term.syntax.Spelling;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The code of {@code with-mark}. */
public final class MarkSite extends Code.WithMark {
  private final Site site;

  public MarkSite(List<Code> parts, Site site) {
    super(parts.get(0), parts.get(1), parts.get(2));
    this.site = site;
  }

  @Override
  protected Key toKey(@Nullable Object operand) {
    if (operand instanceof MarkKey<?> key) {
      return PublicTypes.keyOf(key);
    }
    throw site.error(
        "The key of with-mark is " + Spelling.brief(operand), "Pass an instance of MarkKey.");
  }
}

package dev.segno.internal.term.runtime;

import dev.segno.core.lambda.Code;
import dev.segno.internal.term.syntax.Site;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The code of an application. */
public final class CallSite extends Code.Call {
  private final Site site;

  public CallSite(List<Code> parts, Site site) {
    super(parts.get(0), parts.subList(1, parts.size()));
    this.site = site;
  }

  @Override
  protected @Nullable Object callOther(@Nullable Object callee, @Nullable Object[] arguments)
      throws Exception {
    return Calls.now(site, callee, arguments);
  }
}

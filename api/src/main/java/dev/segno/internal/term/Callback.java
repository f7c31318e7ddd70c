package dev.segno.internal.term;

import dev.segno.Expr;
import dev.segno.core.lambda.Ribs;
import org.jspecify.annotations.Nullable;

/** A procedure that an operator calls. A mistake in such a call names the operator's place. */
public final class Callback {
  private final Site site;
  private final Object callee;

  Callback(Site site, Object callee) {
    this.site = site;
    this.callee = callee;
  }

  public Expr<Object> call() {
    return Calls.later(site, callee, new Object[Ribs.FIRST]);
  }

  public Expr<Object> call(@Nullable Object argument) {
    return Calls.later(site, callee, new Object[] {null, argument});
  }

  public Expr<Object> call(@Nullable Object first, @Nullable Object second) {
    return Calls.later(site, callee, new Object[] {null, first, second});
  }
}

package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.PromptTag;
import org.jspecify.annotations.Nullable;

/**
 * Ends an operator's {@code each} from its consumer, which closes the source. One tag serves all
 * operators, since a consumer runs directly inside its own operator's prompt.
 */
final class Stopping {
  private static final PromptTag<@Nullable Object> TAG = PromptTag.named("end of a generator");

  static final Expr<@Nullable Void> STOP = TAG.abort(null);

  private Stopping() {}

  /** Runs {@code loop} until it ends or its consumer runs {@link #STOP}. */
  static Expr<?> allowedIn(Expr<?> loop) {
    return TAG.prompt0(loop);
  }
}

package dev.segno.internal.control;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.expr.Casts;
import org.jspecify.annotations.Nullable;

/** A prompt, and what it does with the expression that an abort brings. */
public final class Prompt extends Delimiter {
  private final PromptKey tag;

  /**
   * Whether the prompt stays for an abort's expression. Two such with nothing between act as one.
   */
  final boolean stays;

  private final @Nullable Fn<@Nullable Object, @Nullable Object> onAbort;

  public Prompt(
      PromptKey tag, boolean stays, @Nullable Fn<@Nullable Object, @Nullable Object> onAbort) {
    super(0);
    this.tag = tag;
    this.stays = stays;
    this.onAbort = onAbort;
  }

  @Override
  public boolean handles(Key key) {
    return key == tag;
  }

  /**
   * Takes an abort, as the machine's innermost delimiter. {@code owned} comes with a suspension.
   */
  Node receive(Machine machine, Expr<?> instead, @Nullable CapturedContinuation owned)
      throws Exception {
    if (stays) {
      machine.restore(Frame.END, null);
      return (Node) instead;
    }
    machine.leave();
    if (onAbort == null) {
      return (Node) instead;
    }
    if (owned != null) {
      owned.guard(machine); // The handler may fail before it has run the expression.
    }
    return Casts.returned(onAbort.apply(instead), "The abort handler of a prompt");
  }

  @Override
  public Delimiter detached() {
    return tag.keeping;
  }

  @Override
  public String toString() {
    return (stays || onAbort != null ? "prompt for " : "prompt0 for ") + tag;
  }
}

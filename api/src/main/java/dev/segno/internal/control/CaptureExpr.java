package dev.segno.internal.control;

import dev.segno.Fn;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.PrimitiveExpr;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Captures a composable continuation and, except for {@code capture} itself, leaves it. */
public final class CaptureExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  /** Which operator it is. */
  public enum Operator {
    CAPTURE,
    CONTROL,
    SHIFT,
    SHIFT0;

    private final String word = name().toLowerCase(java.util.Locale.ROOT);
    private final String role = "The receiver of " + word;
  }

  private final PromptKey tag;
  private final Operator operator;
  private final Fn<@Nullable Object, @Nullable Object> receiver;

  /** Makes the user's {@code Continuation}, whose constructor is not public. */
  final Function<CapturedContinuation, ?> asPublic;

  public CaptureExpr(
      PromptKey tag,
      Operator operator,
      Fn<?, ?> receiver,
      Function<CapturedContinuation, ?> asPublic) {
    this.asPublic = asPublic;
    this.tag = tag;
    this.operator = operator;
    this.receiver = Casts.untyped(receiver, "receiver");
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    Segment prompt = tag.promptFor(operator.word, machine);
    Prompt wrapper =
        switch (operator) {
          case SHIFT -> tag.keeping;
          case SHIFT0 -> tag.removing;
          case CAPTURE, CONTROL -> null;
        };
    CapturedContinuation captured = new CapturedContinuation(machine, prompt, tag, wrapper);
    if (operator == Operator.CAPTURE) {
      return callReceiver(captured);
    }
    captured.takeOver(receiver);
    return new ToPrompt(captured).unwind(machine, prompt);
  }

  private Node callReceiver(CapturedContinuation captured) throws Exception {
    return Casts.returned(receiver.apply(asPublic.apply(captured)), operator.role);
  }

  private final class ToPrompt extends SuspendExit {
    private final CapturedContinuation captured;

    ToPrompt(CapturedContinuation captured) {
      super(captured);
      this.captured = captured;
    }

    @Override
    protected Segment target(Machine machine) {
      return tag.promptFor(operator.word, machine);
    }

    @Override
    protected Node deliver(Machine machine) throws Exception {
      PrimitiveExpr<?> body =
          PrimitiveExpr.of(
              running -> {
                captured.guard(running);
                return callReceiver(captured);
              });
      Node next = ((Prompt) machine.segment().delimiter).receive(machine, body, captured);
      // Going straight on leaves no step at which a cancellation could find the cleanups unowned.
      return next == body ? (Node) body.execute(machine) : next;
    }
  }

  @Override
  public String toString() {
    return "Expr[" + operator.word + " to " + tag + "]";
  }
}

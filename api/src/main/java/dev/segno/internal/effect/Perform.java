package dev.segno.internal.effect;

import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Operation;
import dev.segno.core.Pure;
import dev.segno.core.Segment;
import dev.segno.internal.Border;
import dev.segno.internal.expr.HostExpr;
import dev.segno.internal.expr.OperationExpr;
import org.jspecify.annotations.Nullable;

/** Performs one effect. An {@code answer} clause that only computes costs no frame at all. */
public final class Perform extends Operation {
  private final EffectKey effect;
  private final Transfer withoutArgument;

  public Perform(EffectKey effect) {
    this.effect = effect;
    this.withoutArgument = new Transfer(effect, null);
  }

  @Override
  public @Nullable Object apply(Machine machine, @Nullable Object argument) throws Exception {
    Segment found = handlerFrom(machine.segment());
    Clause clause = answerIn(found);
    if (clause == null) {
      return argument == null ? withoutArgument : new Transfer(effect, argument);
    }
    Node answer = Border.returned(clause.unary.apply(argument), clause);
    return answer instanceof Pure ? answer : evaluate(machine, answer, found);
  }

  /** A clause that just performs again starts outside its handler, which saves it a mask. */
  private static @Nullable Object evaluate(Machine machine, Node first, Segment firstHandler)
      throws Exception {
    Node answer = first;
    Segment answering = firstHandler;
    while (answer instanceof OperationExpr<?> request
        && request.operation instanceof Perform forwarded
        && machine.spend()) {
      Segment found = forwarded.handlerFrom(answering.outer);
      Clause clause = forwarded.answerIn(found);
      if (clause == null) {
        break;
      }
      answer = Border.returned(clause.unary.apply(request.operand), clause);
      answering = found;
    }
    if (answer instanceof Pure) {
      return answer;
    }
    return answer instanceof HostExpr<?> host
        ? host.reduce(machine)
        : Mask.around(answer, machine, answering);
  }

  private @Nullable Segment handlerFrom(Segment start) {
    return start.delimiter instanceof Handling handling && handling.handles(effect)
        ? start
        : start.find(effect);
  }

  private @Nullable Clause answerIn(@Nullable Segment handler) {
    if (handler == null) {
      return null;
    }
    Clause clause = ((Handling) handler.delimiter).clauseFor(effect);
    return clause.kind == Clause.Kind.ANSWER ? clause : null;
  }
}

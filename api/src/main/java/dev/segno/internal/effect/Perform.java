package dev.segno.internal.effect;

import dev.segno.core.Leaving;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Operation;
import dev.segno.core.Pure;
import dev.segno.core.Segment;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.JavaCallExpr;
import dev.segno.internal.expr.OperationExpr;
import dev.segno.internal.expr.ValueExpr;
import org.jspecify.annotations.Nullable;

/** Performs one effect. An {@code answer} clause that only computes costs no frame at all. */
public final class Perform extends Operation {
  private final EffectKey effect;
  private final InvokeClause withoutArgument;

  public Perform(EffectKey effect) {
    this.effect = effect;
    this.withoutArgument = new InvokeClause(effect, null);
  }

  @Override
  public @Nullable Object apply(Machine machine, @Nullable Object argument) throws Exception {
    if (machine.noticesInterrupt()) {
      return new OperationExpr<>(this, argument);
    }
    Segment found = effect.handlerFrom(machine.segment());
    Clause clause = effect.clauseIn(found);
    if (clause == null || clause.kind != Clause.Kind.ANSWER) {
      InvokeClause invoke = argument == null ? withoutArgument : new InvokeClause(effect, argument);
      return clause != null && clause.kind == Clause.Kind.ABORT && machine.owns(found)
          ? new Leaving(invoke)
          : invoke;
    }
    Object answer = Casts.returnedResult(clause.unary.apply(argument), clause);
    if (answer == ValueExpr.UNIT) { // The JIT can decide this, but cannot read a constant's field.

      return null;
    }
    return answer instanceof ValueExpr<?> known
        ? Node.result(known.value)
        : evaluate(machine, answer, found);
  }

  /** A clause that just performs again starts outside its handler, which saves it a mask. */
  private static @Nullable Object evaluate(Machine machine, Object first, Segment firstHandler)
      throws Exception {
    Object answer = first;
    Segment answering = firstHandler;
    while (answer instanceof OperationExpr<?> request
        && request.operation instanceof Perform forwarded
        && machine.spend()) {
      Segment found = forwarded.effect.handlerFrom(answering.outer);
      Clause clause = forwarded.effect.clauseIn(found);
      if (clause == null || clause.kind != Clause.Kind.ANSWER) {
        break;
      }
      answer = Casts.returnedResult(clause.unary.apply(request.operand), clause);
      answering = found;
    }
    if (answer instanceof Pure known) {
      return Node.result(known.value);
    }
    return answer instanceof JavaCallExpr<?> call && !machine.isAlert()
        ? call.reduce(machine)
        : AnswerMask.around((Node) answer, machine, answering);
  }

  @Override
  public Node.Kind kind(@Nullable Object operand) {
    return Node.Kind.STEP;
  }

  @Override
  public String describe() {
    return "perform " + effect;
  }
}

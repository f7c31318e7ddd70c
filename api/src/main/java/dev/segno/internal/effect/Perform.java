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
  /** The program that performs the effect with one argument. */
  public static final class Request<T extends @Nullable Object> extends OperationExpr<T> {
    public Request(Perform operation, @Nullable Object operand) {
      super(operation, operand);
    }

    @Override
    protected @Nullable Object applyTo(Machine machine) throws Exception {
      return ((Perform) operation).apply(machine, operand);
    }
  }

  private final EffectKey effect;
  private final InvokeClause withoutArgument;
  private final Leaving abortWithoutArgument;

  public Perform(EffectKey effect) {
    this.effect = effect;
    this.withoutArgument = new InvokeClause(effect, null);
    this.abortWithoutArgument = new Leaving(withoutArgument);
  }

  @Override
  public @Nullable Object apply(Machine machine, @Nullable Object argument) throws Exception {
    if (machine.noticesInterrupt()) {
      return new OperationExpr<>(this, argument);
    }
    Segment innermost = machine.segment();
    return innermost.delimiter instanceof HandlerDelimiter handler
            && handler.answered == effect
            && machine.provisional == null
        ? afterAnswer(machine, handler.answer.apply(argument), innermost)
        : search(machine, argument);
  }

  private @Nullable Object search(Machine machine, @Nullable Object argument) throws Exception {
    if (machine.provisional instanceof HandlerDelimiter handler) {
      Clause clause = handler.clauseFor(effect);
      if (clause != null) {
        return invoking(argument, clause.kind == Clause.Kind.ABORT);
      }
    }
    Segment found = effect.handlerFrom(machine.segment());
    Clause clause = effect.clauseIn(found);
    if (clause == null || clause.kind != Clause.Kind.ANSWER) {
      return invoking(
          argument, clause != null && clause.kind == Clause.Kind.ABORT && machine.owns(found));
    }
    return afterAnswer(machine, clause.unary.apply(argument), found);
  }

  private Node invoking(@Nullable Object argument, boolean aborts) {
    if (argument == null) {
      return aborts ? abortWithoutArgument : withoutArgument;
    }
    InvokeClause invoke = new InvokeClause(effect, argument);
    return aborts ? new Leaving(invoke) : invoke;
  }

  private @Nullable Object afterAnswer(Machine machine, @Nullable Object answer, Segment handler)
      throws Exception {
    return answer instanceof ValueExpr<?> known
        ? known.asResult()
        : evaluate(machine, answer, handler);
  }

  /** A clause that just performs again starts outside its handler, which saves it a mask. */
  private @Nullable Object evaluate(Machine machine, @Nullable Object first, Segment firstHandler)
      throws Exception {
    Object answer = first;
    Segment answering = firstHandler;
    EffectKey asked = effect;
    while (answer instanceof Request<?> request && machine.spend()) {
      EffectKey forwarded = ((Perform) request.operation).effect;
      Segment found = answering.outer;
      if (found.delimiter instanceof HandlerDelimiter handler && handler.answered == forwarded) {
        answer = handler.answer.apply(request.operand);
      } else {
        found = forwarded.handlerFrom(found);
        Clause clause = forwarded.clauseIn(found);
        if (clause == null || clause.kind != Clause.Kind.ANSWER) {
          break;
        }
        answer = clause.unary.apply(request.operand);
      }
      answering = found;
      asked = forwarded;
    }
    if (answer instanceof Pure known) {
      return Node.result(known.value);
    }
    return answer instanceof JavaCallExpr<?> call && !machine.isAlert()
        ? call.reduce(machine)
        : AnswerMask.around(Casts.returned(answer, asked.clauseIn(answering)), machine, answering);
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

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
    Segment found = machine.segment();
    Clause clause = effect.clauseIn(found);
    if (clause == null) {
      found = found.find(effect);
      clause = effect.clauseIn(found);
    }
    if (clause == null || clause.kind != Clause.Kind.ANSWER) {
      return invoking(
          argument, clause != null && clause.kind == Clause.Kind.ABORT && machine.owns(found));
    }
    Object answer = Casts.returnedResult(clause.unary.apply(argument), clause);
    // The JIT can decide this test, but it cannot read a constant's field.
    if (answer == ValueExpr.UNIT) {
      return null;
    }
    return answer instanceof ValueExpr<?> known
        ? Node.result(known.value)
        : evaluate(machine, answer, found);
  }

  private Node invoking(@Nullable Object argument, boolean aborts) {
    if (argument == null) {
      return aborts ? abortWithoutArgument : withoutArgument;
    }
    InvokeClause invoke = new InvokeClause(effect, argument);
    return aborts ? new Leaving(invoke) : invoke;
  }

  /** A clause that just performs again starts outside its handler, which saves it a mask. */
  private static @Nullable Object evaluate(Machine machine, Object first, Segment firstHandler)
      throws Exception {
    Object answer = first;
    Segment answering = firstHandler;
    while (answer instanceof Request<?> request && machine.spend()) {
      Perform forwarded = (Perform) request.operation;
      Segment found = answering.outer;
      Clause clause = forwarded.effect.clauseIn(found);
      if (clause == null) {
        found = found.find(forwarded.effect);
        clause = forwarded.effect.clauseIn(found);
      }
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

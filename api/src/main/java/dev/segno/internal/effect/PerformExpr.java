package dev.segno.internal.effect;

import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Pure;
import dev.segno.core.Segment;
import dev.segno.internal.Border;
import dev.segno.internal.ReducibleExpr;
import dev.segno.internal.expr.HostExpr;
import org.jspecify.annotations.Nullable;

/** Performs an effect. An {@code answer} clause that only computes costs no frame at all. */
public final class PerformExpr<T extends @Nullable Object> extends ReducibleExpr<T> {
  private final EffectKey effect;
  private final @Nullable Object argument;

  public PerformExpr(EffectKey effect, @Nullable Object argument) {
    this.effect = effect;
    this.argument = argument;
  }

  @Override
  public @Nullable Object reduce(Machine machine) throws Exception {
    PerformExpr<?> request = this;
    Segment visible = machine.segment();
    Segment answering = null;
    while (true) {
      Segment found = visible;
      Clause clause = request.clauseIn(found);
      if (clause == null) {
        found = visible.find(request.effect);
        clause = found == null ? null : request.clauseIn(found);
      }
      if (clause == null || clause.kind != Clause.Kind.ANSWER) {
        return answering == null
            ? new Transfer(effect, argument)
            : Mask.around(request, machine, answering);
      }
      Node answer = Border.returned(clause.unary.apply(request.argument), clause);
      if (answer instanceof Pure) {
        return answer;
      }
      if (answer instanceof HostExpr<?> host) {
        return host.reduce(machine);
      }
      // A clause that just performs again starts outside its handler, which saves it a mask.
      if (!(answer instanceof PerformExpr<?> forwarded) || !machine.spend()) {
        return Mask.around(answer, machine, found);
      }
      request = forwarded;
      answering = found;
      visible = found.outer;
    }
  }

  private @Nullable Clause clauseIn(Segment segment) {
    return segment.delimiter instanceof Handling handling ? handling.clauseFor(effect) : null;
  }
}

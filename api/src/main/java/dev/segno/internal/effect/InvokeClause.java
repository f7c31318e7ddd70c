package dev.segno.internal.effect;

import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Primitive;
import dev.segno.core.Segment;
import dev.segno.effect.UnhandledEffect;
import dev.segno.internal.control.Boundary;
import dev.segno.internal.control.CapturedContinuation;
import dev.segno.internal.control.PublicTypes;
import dev.segno.internal.control.SuspendExit;
import dev.segno.internal.expr.Casts;
import org.jspecify.annotations.Nullable;

/** Gives control to the {@code abort}, {@code control} or {@code shallow} clause of an effect. */
final class InvokeClause extends Primitive {
  private final EffectKey effect;
  private final @Nullable Object argument;

  InvokeClause(EffectKey effect, @Nullable Object argument) {
    this.effect = effect;
    this.argument = argument;
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    Segment found = find(machine);
    Clause clause = effect.clauseIn(found);
    if (clause.kind == Clause.Kind.ABORT) {
      return found == machine.segment()
          ? abort(machine, clause)
          : new Aborting(clause).unwind(machine, found);
    }
    CapturedContinuation rest =
        new CapturedContinuation(
            machine, found, effect, clause.kind == Clause.Kind.CONTROL ? found.delimiter : null);
    rest.takeOver(clause.binary);
    return rest.has(Delimiter.WIND)
        ? new ToClause(clause, rest).unwind(machine, found)
        : control(machine, found, clause, rest);
  }

  /**
   * Equals {@link #execute} where only {@code frames} lie inside {@code handler}, and neither is on
   * the machine.
   */
  Node handleWith(HandlerDelimiter handler, Clause clause, Frame frames, Machine machine)
      throws Exception {
    if (clause.kind == Clause.Kind.ABORT) {
      return Casts.returned(clause.unary.apply(argument), clause);
    }
    machine.share();
    Delimiter wrapper = clause.kind == Clause.Kind.CONTROL ? handler : null;
    return receive(clause, new CapturedContinuation(frames, effect, wrapper));
  }

  @Nullable Clause clauseIn(HandlerDelimiter handler) {
    return handler.clauseFor(effect);
  }

  private Segment find(Machine machine) {
    Segment found = effect.findInFiber(machine);
    if (found == null) {
      throw new UnhandledEffect(
          "No handler for "
              + effect
              + ". Run the program under handle(...) of a Handler that has a clause for the same"
              + " Effect object."
              + Boundary.explain(machine, effect));
    }
    return found;
  }

  private Node abort(Machine machine, Clause clause) throws Exception {
    machine.leave();
    return Casts.returned(clause.unary.apply(argument), clause);
  }

  private Node control(Machine machine, Segment found, Clause clause, CapturedContinuation rest)
      throws Exception {
    machine.restore(found.frames, found.marks, found.outer);
    rest.guard(machine);
    return receive(clause, rest);
  }

  private Node receive(Clause clause, CapturedContinuation rest) throws Exception {
    return Casts.returned(clause.binary.apply(argument, PublicTypes.continuation(rest)), clause);
  }

  private final class Aborting extends Exit {
    private final Clause clause;

    Aborting(Clause clause) {
      this.clause = clause;
    }

    @Override
    public @Nullable Object start(Machine machine) throws Exception {
      return unwind(machine, find(machine));
    }

    @Override
    protected Node arrive(Machine machine) throws Exception {
      return abort(machine, clause);
    }
  }

  private final class ToClause extends SuspendExit {
    private final Clause clause;
    private final CapturedContinuation rest;

    ToClause(Clause clause, CapturedContinuation rest) {
      super(rest);
      this.clause = clause;
      this.rest = rest;
    }

    @Override
    protected Segment target(Machine machine) {
      return find(machine);
    }

    @Override
    protected Node deliver(Machine machine) throws Exception {
      return control(machine, machine.segment(), clause, rest);
    }
  }

  @Override
  public Kind kind() {
    return Kind.STEP;
  }
}

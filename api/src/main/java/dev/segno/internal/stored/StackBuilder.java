package dev.segno.internal.stored;

import dev.segno.Expr;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.effect.State;
import dev.segno.internal.effect.AnswerMask;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.PrimitiveExpr;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns entries into the program that enters each of them in turn, with the machine's ordinary
 * operations. That program is run once.
 *
 * <pre>
 * [bind p, call f, handler h]  =>  p.with(value, f waiting for h.handle(hole))
 * </pre>
 */
final class StackBuilder {
  /** The segments of each handler's installations so far, from the outside in. */
  private final IdentityHashMap<Object, List<Segment>> installations = new IdentityHashMap<>(2);

  private StackBuilder() {}

  static Expr<?> around(List<Entry> stack, Expr<?> hole) {
    StackBuilder builder = new StackBuilder();
    Expr<?> program = hole;
    for (int i = stack.size() - 1; i >= 0; i--) {
      program = builder.enter(stack.get(i), program);
    }
    return program;
  }

  private Expr<?> enter(Entry entry, Expr<?> inner) {
    if (entry instanceof Entry.Call call) {
      return PrimitiveExpr.of(
          machine ->
              call.activation().suspendAt(call.site(), call.locals().toArray(), inner, machine));
    }
    if (entry instanceof Entry.Binding binding) {
      return Constants.bind(binding.key(), binding.value(), inner);
    }
    if (entry instanceof Entry.StateValue state) {
      return Casts.<State<@Nullable Object>>typed(state.state()).with(state.value(), inner);
    }
    if (entry instanceof Entry.Handling handling) {
      List<Segment> segments = installationsOf(handling.handler());
      return Constants.handle(
          handling.handler(),
          PrimitiveExpr.of(
              machine -> {
                segments.add(machine.segment());
                return inner;
              }));
    }
    Entry.ClauseOf clause = (Entry.ClauseOf) entry;
    List<Segment> segments = installationsOf(clause.handler());
    return PrimitiveExpr.of(
        machine ->
            AnswerMask.around(
                (Node) inner, machine, segments.get(segments.size() - 1 - clause.skip())));
  }

  private List<Segment> installationsOf(Object handler) {
    return installations.computeIfAbsent(handler, unused -> new ArrayList<>());
  }
}

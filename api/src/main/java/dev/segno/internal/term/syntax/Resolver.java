package dev.segno.internal.term.syntax;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Refuses a term with an unbound variable, and finds the variables that need cells. */
public final class Resolver {
  private final Map<Identifier, Integer> bindersAround = new HashMap<>();
  private final Set<Identifier> assigned = new HashSet<>();
  private final Set<Identifier> recursive = new HashSet<>();

  /** The variables that some {@code set!} assigns, and those that some {@code letrec} binds. */
  public record Variables(Set<Identifier> assigned, Set<Identifier> recursive) {}

  private Resolver() {}

  /** Checks the term at {@code root}. */
  public static Variables resolve(Place root) {
    Resolver resolver = new Resolver();
    resolver.visit(root.form(), root).result();
    return new Variables(resolver.assigned, resolver.recursive);
  }

  private Trampolined<Form> visit(Form form, Place outside) {
    Place place = outside.enter(form);
    if (form instanceof Form.Reference reference) {
      requireBound(reference.variable(), place);
    } else if (form instanceof Form.Assign assign) {
      requireBound(assign.variable(), place);
      assigned.add(assign.variable());
    } else if (form instanceof Form.Let let && let.recursive()) {
      recursive.addAll(let.bound());
    }
    List<Form> parts = form.parts();
    int firstInScope = form instanceof Form.Let let && !let.recursive() ? parts.size() - 1 : 0;
    return Trampolined.each(
            parts.size(),
            i -> {
              if (i == firstInScope) {
                count(form, 1);
              }
              return visit(parts.get(i), place.ofPart(form, i));
            })
        .map(
            visited -> {
              count(form, -1);
              return form;
            });
  }

  private void count(Form binder, int change) {
    binder.bound().forEach(variable -> bindersAround.merge(variable, change, Integer::sum));
  }

  private void requireBound(Identifier variable, Place place) {
    if (bindersAround.getOrDefault(variable, 0) == 0) {
      throw place.error(
          "The variable " + place.printer().name(variable) + " is not bound",
          "Bind that same Variable object with lambda, let or letrec.");
    }
  }
}

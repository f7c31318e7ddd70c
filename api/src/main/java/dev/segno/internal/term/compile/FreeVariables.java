package dev.segno.internal.term.compile;

import dev.segno.internal.term.syntax.Identifier;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The free variables of a {@link Plan}. An operation may change or reuse its operands. Most sets
 * have one variable or none, and those get no hash table.
 */
final class FreeVariables {
  static final FreeVariables NONE = new FreeVariables(Set.of());

  private Set<Identifier> variables;

  private FreeVariables(Set<Identifier> variables) {
    this.variables = variables;
  }

  static FreeVariables of(Identifier variable) {
    return new FreeVariables(Set.of(variable));
  }

  int size() {
    return variables.size();
  }

  List<Identifier> toList() {
    return List.copyOf(variables);
  }

  void removeAll(List<Identifier> bound) {
    for (Identifier variable : bound) {
      if (size() > 1) {
        variables.remove(variable);
      } else if (variables.contains(variable)) {
        variables = Set.of();
      }
    }
  }

  /** Adds the smaller set to the larger, so that no variable moves more than log n times. */
  FreeVariables union(FreeVariables other) {
    if (size() < other.size()) {
      return other.union(this);
    }
    if (other.size() > 0) {
      if (size() == 1) {
        variables = new LinkedHashSet<>(variables);
      }
      variables.addAll(other.variables);
    }
    return this;
  }
}

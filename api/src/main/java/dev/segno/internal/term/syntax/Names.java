package dev.segno.internal.term.syntax;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The printed names of one term's variables. Those that share a name, with each other or with a
 * built-in procedure, are numbered: {@code x}, {@code x#2}, {@code x#3}.
 */
final class Names {
  private final Map<Identifier, Integer> repeats = new HashMap<>();

  Names(Form root) {
    Map<String, Integer> uses = new HashMap<>();
    Set<Identifier> variables = new LinkedHashSet<>();
    Deque<Form> pending = new ArrayDeque<>(List.of(root));
    while (!pending.isEmpty()) {
      Form form = pending.pop();
      variables.addAll(form.bound());
      if (form instanceof Form.Reference reference) {
        variables.add(reference.variable());
      } else if (form instanceof Form.Assign assign) {
        variables.add(assign.variable());
      } else if (form instanceof Form.Constant constant
          && constant.value() instanceof NamedProcedure builtin) {
        uses.put(builtin.name(), 1);
      }
      List<Form> parts = form.parts();
      for (int i = parts.size() - 1; i >= 0; i--) {
        pending.push(parts.get(i));
      }
    }
    for (Identifier variable : variables) {
      int number = uses.merge(variable.name(), 1, Integer::sum);
      if (number > 1) {
        repeats.put(variable, number);
      }
    }
  }

  String of(Identifier variable) {
    Integer number = repeats.get(variable);
    return Spelling.name(variable.name()) + (number == null ? "" : "#" + number);
  }
}

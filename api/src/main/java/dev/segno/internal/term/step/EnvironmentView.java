package dev.segno.internal.term.step;

import dev.segno.core.lambda.Cell;
import dev.segno.core.lambda.Ribs;
import dev.segno.internal.term.compile.Layout.Shape;
import dev.segno.internal.term.syntax.Identifier;
import dev.segno.internal.term.syntax.Printer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An environment at one moment of a stepped run, to be read by name. */
final class EnvironmentView {
  private final Printer printer;
  private final Shape shape;
  private final @Nullable Object[] env;
  private final Assignments moment;

  EnvironmentView(Printer printer, Shape shape, @Nullable Object[] env, Assignments moment) {
    this.printer = printer;
    this.shape = shape;
    this.env = env;
    this.moment = moment;
  }

  /** Up to {@code limit} of the variables that have a value, the innermost binder's first. */
  Map<String, @Nullable Object> variables(int limit) {
    Map<Cell, @Nullable Object> overwritten = moment.overwritten();
    Map<String, @Nullable Object> variables = new LinkedHashMap<>();
    for (Shape holder = shape.named();
        holder != null && variables.size() < limit;
        holder = holder.namedAncestor()) {
      @Nullable Object[] rib = Ribs.ancestor(env, shape.depth(), holder.depth());
      List<Identifier> bound = holder.variables();
      for (int i = 0; i < bound.size() && variables.size() < limit; i++) {
        Object value = rib[Ribs.FIRST + i];
        if (value instanceof Cell cell) {
          value = overwritten.getOrDefault(cell, cell.content());
        }
        String name = printer.name(bound.get(i));
        if (!variables.containsKey(name)) {
          variables.put(name, value);
        }
      }
    }
    variables.values().removeIf(value -> value == Cell.UNSET);
    return variables;
  }
}

package dev.segno.test.model;

import static dev.segno.test.model.Expression.call;

import dev.segno.test.conformance.Data;
import dev.segno.test.model.Expression.Apply;
import dev.segno.test.model.Expression.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Parameters, as marks that hold cells. */
final class ParameterRules {
  private ParameterRules() {}

  /** The cells of all bound parameters. As a mark, it hides every binding outside it. */
  record Snapshot(Map<Parameter, Cell> cells) {
    Frame asMark() {
      return new Frame.Mark(Snapshot.class, this);
    }
  }

  static final class Parameter implements Rule {
    private final Cell own;
    private final Object converter;

    private Parameter(Object initial, Object converter) {
      this.own = new Cell(initial);
      this.converter = converter;
    }

    @Override
    public Expression apply(Context context, List<Object> arguments) {
      if (arguments.isEmpty()) {
        return new Value(cell(context).get());
      }
      Rule assign =
          (there, converted) -> {
            cell(there).set(converted.get(0));
            return new Value(Data.VOID);
          };
      return new Apply(List.of(new Value(assign), call(converter, arguments.get(0))));
    }

    private Cell cell(Context context) {
      return snapshot(context).cells().getOrDefault(this, own);
    }
  }

  static Expression make(Object initial, Object given) {
    Rule identity = (context, value) -> new Value(value.get(0));
    Object converter = Data.isTrue(given) ? given : identity;
    Rule create = (context, converted) -> new Value(new Parameter(converted.get(0), converter));
    return new Apply(List.of(new Value(create), call(converter, initial)));
  }

  /** The arguments are parameters and values in turn, then the body. */
  static Expression parameterize(List<Object> arguments) {
    Rule bind =
        (context, converted) -> {
          for (int i = 0; i < converted.size(); i++) {
            context.push(new Frame.Mark(arguments.get(2 * i), new Cell(converted.get(i))));
          }
          return call(arguments.get(arguments.size() - 1));
        };
    List<Expression> parts = new ArrayList<>(List.of(new Value(bind)));
    for (int i = 0; i + 1 < arguments.size(); i += 2) {
      parts.add(call(((Parameter) arguments.get(i)).converter, arguments.get(i + 1)));
    }
    return new Apply(parts);
  }

  static Snapshot snapshot(Context context) {
    Map<Parameter, Cell> cells = new HashMap<>();
    for (Frame.Mark mark : context.all(Frame.Mark.class)) {
      if (mark.key() instanceof Parameter parameter) {
        cells.put(parameter, (Cell) mark.value());
      } else if (mark.key() == Snapshot.class) {
        cells = new HashMap<>(((Snapshot) mark.value()).cells());
      }
    }
    return new Snapshot(cells);
  }

  static Expression install(Context context, Snapshot snapshot, Object thunk) {
    context.push(snapshot.asMark());
    return call(thunk);
  }
}

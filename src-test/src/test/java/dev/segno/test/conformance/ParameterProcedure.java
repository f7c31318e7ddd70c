package dev.segno.test.conformance;

import static dev.segno.test.conformance.Procedure.call;

import dev.segno.Expr;
import dev.segno.Parameter;
import java.util.List;
import java.util.function.UnaryOperator;

/** A parameter. Its converter is a program, which Segno's cannot be, so it is applied here. */
record ParameterProcedure(Parameter<Object> parameter, Object converter) implements Procedure {
  static Expr<Object> make(Object initial, Object converter) {
    return convert(converter, initial)
        .map(
            value ->
                new ParameterProcedure(
                    Parameter.mutable("parameter", value, UnaryOperator.identity()), converter));
  }

  /** The arguments are parameters and values in turn, then the body. */
  static Expr<Object> parameterize(List<Object> arguments) {
    return bindFrom(0, arguments, body -> body);
  }

  private static Expr<Object> bindFrom(
      int index, List<Object> arguments, UnaryOperator<Expr<Object>> earlier) {
    if (index == arguments.size() - 1) {
      return earlier.apply(call(arguments.get(index)));
    }
    ParameterProcedure next = (ParameterProcedure) arguments.get(index);
    return convert(next.converter, arguments.get(index + 1))
        .flatMap(
            value ->
                bindFrom(
                    index + 2, arguments, body -> earlier.apply(next.parameter.with(value, body))));
  }

  private static Expr<Object> convert(Object converter, Object value) {
    return Data.isTrue(converter) ? call(converter, value) : Expr.of(value);
  }

  @Override
  public Expr<Object> apply(Object[] arguments) {
    if (arguments.length == 0) {
      return parameter.read();
    }
    return convert(converter, arguments[0])
        .map(
            value -> {
              parameter.set(value);
              return Data.VOID;
            });
  }
}

package dev.segno.test.conformance;

import static dev.segno.term.Operators.PARAMETERIZE;
import static dev.segno.term.Term.begin;
import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.host;
import static dev.segno.term.Term.ifElse;
import static dev.segno.term.Term.lambda;
import static dev.segno.term.Term.let;
import static dev.segno.term.Term.thunk;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.term.Procedure;
import dev.segno.term.Term;
import dev.segno.term.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** A parameter with its converter, which is a procedure of the term or {@code #f}. */
record TermParameter(Parameter<Object> parameter, Object converter) implements Procedure {
  private static final Term PARAMETER = host("parameter", TermParameter.class, p -> p.parameter);
  private static final Term CONVERTER = host("converter", TermParameter.class, p -> p.converter);
  private static final Term NEW =
      host(
          "new-parameter",
          Object.class,
          Object.class,
          (value, converter) ->
              new TermParameter(
                  Parameter.mutable("parameter", value, UnaryOperator.identity()), converter));
  private static final Procedure READ = closure(lambda(p -> PARAMETER.apply(p).apply()));
  private static final Procedure WRITE =
      closure(
          lambda(
              (p, v) ->
                  begin(
                      PARAMETER.apply(p).apply(convert(CONVERTER.apply(p), v)),
                      constant(Data.VOID))));

  static Term make(Term initial, Term converter) {
    return NEW.apply(convert(converter, initial), converter);
  }

  /** The operands are parameters and values in turn, then the body. */
  static Term parameterize(List<Term> operands) {
    List<Term.Binding> converted = new ArrayList<>();
    Term body = operands.get(operands.size() - 1).apply();
    for (int i = operands.size() - 3; i >= 0; i -= 2) {
      Term parameter = operands.get(i);
      Variable value = Variable.named("converted");
      converted.add(0, value.is(convert(CONVERTER.apply(parameter), operands.get(i + 1))));
      body = PARAMETERIZE.apply(PARAMETER.apply(parameter), value, thunk(body));
    }
    return let(converted, body);
  }

  private static Term convert(Term converter, Term value) {
    return ifElse(converter, converter.apply(value), value);
  }

  private static Procedure closure(Term lambda) {
    return (Procedure) lambda.compile().run();
  }

  @Override
  public Expr<Object> call(Object... arguments) {
    return arguments.length == 0 ? READ.call(this) : WRITE.call(this, arguments[0]);
  }
}

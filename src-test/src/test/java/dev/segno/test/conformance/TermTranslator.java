package dev.segno.test.conformance;

import static dev.segno.term.Term.begin;
import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.host;
import static dev.segno.term.Term.ifElse;
import static dev.segno.term.Term.lambda;
import static dev.segno.term.Term.let;
import static dev.segno.term.Term.letrec;
import static dev.segno.term.Term.variadic;
import static dev.segno.term.Term.withMark;

import dev.segno.term.Procedure;
import dev.segno.term.Term;
import dev.segno.term.Variable;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Translates one program into a {@link Term}, form by form. */
final class TermTranslator {
  private static final Map<PureProcedure, Term> PURE = new EnumMap<>(PureProcedure.class);

  static {
    for (PureProcedure procedure : PureProcedure.values()) {
      PURE.put(procedure, variadic(procedure.spelling(), procedure::apply));
    }
  }

  private final Operators data;
  private final TermDefinitions definitions;

  /** One variable for each name, since the nearest binder of either wins. */
  private final Map<String, Variable> variables = new HashMap<>();

  private final Map<Operator, Term> firstClass = new EnumMap<>(Operator.class);

  TermTranslator(Operators data) {
    this.data = data;
    this.definitions = new TermDefinitions(data);
  }

  static Term pure(PureProcedure procedure) {
    return PURE.get(procedure);
  }

  Term translate(Form form) {
    if (form instanceof Form.Constant constant) {
      return constant(constant.value());
    } else if (form instanceof Form.Variable variable) {
      return variable(variable.name());
    } else if (form instanceof Form.Pure pure) {
      return pure(pure.procedure());
    } else if (form instanceof Form.Builtin builtin) {
      return firstClass.computeIfAbsent(builtin.operator(), this::asValue);
    } else if (form instanceof Form.Lambda lambda) {
      return lambda(
          lambda.parameters().stream().map(this::variable).toList(), translate(lambda.body()));
    } else if (form instanceof Form.Apply apply) {
      return call(apply.operator(), apply.operands());
    } else if (form instanceof Form.If choice) {
      return ifElse(
          translate(choice.test()),
          translate(choice.consequent()),
          translate(choice.alternative()));
    } else if (form instanceof Form.Begin begin) {
      return begin(translate(begin.first()), translate(begin.second()));
    } else if (form instanceof Form.Assign assign) {
      return begin(variable(assign.name()).set(translate(assign.value())), constant(Data.VOID));
    } else if (form instanceof Form.Letrec letrec) {
      List<Term.Binding> bindings = new ArrayList<>();
      for (int i = 0; i < letrec.names().size(); i++) {
        bindings.add(variable(letrec.names().get(i)).is(translate(letrec.values().get(i))));
      }
      return letrec(bindings, translate(letrec.body()));
    }
    Form.WithMark mark = (Form.WithMark) form;
    return withMark(key(mark.key()), translate(mark.value()), translate(mark.body()));
  }

  private Term call(Form operator, List<Form> operands) {
    if (operator instanceof Form.Builtin builtin) {
      return inline(builtin.operator(), operands);
    }
    Term callee =
        operator instanceof Form.Pure pure
            ? ofArity(pure.procedure(), operands.size())
            : translate(operator);
    return callee.apply(operands.stream().map(this::translate).toArray(Term[]::new));
  }

  private static Term ofArity(PureProcedure procedure, int arity) {
    String name = procedure.spelling();
    return switch (arity) {
      case 1 -> host(name, Object.class, a -> procedure.apply(List.of(a)));
      case 2 -> host(name, Object.class, Object.class, (a, b) -> procedure.apply(List.of(a, b)));
      default -> pure(procedure);
    };
  }

  /** A quoted key becomes a constant, as it would in a term that a user builds. */
  private Term key(Form form) {
    return form instanceof Form.Constant quoted
        ? constant(data.key(quoted.value()))
        : host("key", Object.class, data::key).apply(translate(form));
  }

  /** The operator's definition, on operands that are evaluated first and in order. */
  private Term inline(Operator operator, List<Form> operands) {
    List<Term.Binding> bindings = new ArrayList<>();
    List<Term> values = new ArrayList<>();
    for (Form operand : operands) {
      boolean immediate = operator == Operator.IMMEDIATE_MARK;
      Term value = immediate && values.isEmpty() ? key(operand) : translate(operand);
      // The optimiser knows immediate-mark only with its receiver in place.
      if (operand instanceof Form.Constant || (immediate && operand instanceof Form.Lambda)) {
        values.add(value);
      } else {
        Variable variable = Variable.named("operand");
        bindings.add(variable.is(value));
        values.add(variable);
      }
    }
    return let(bindings, definitions.call(operator, values));
  }

  /** A lambda has one arity, so an operator that is passed around is put together at each call. */
  private Term asValue(Operator operator) {
    Procedure procedure =
        arguments ->
            inline(operator, Stream.of(arguments).<Form>map(Form.Constant::new).toList()).compile();
    return constant(procedure);
  }

  private Variable variable(String name) {
    return variables.computeIfAbsent(name, Variable::named);
  }
}

package dev.segno.test.conformance;

import dev.segno.Expr;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Translates a {@link Form} to Java lambdas that build {@link Expr}s. */
final class ExprCompiler {
  private final Operators operators;
  private final Map<PureProcedure, Procedure> pure = new EnumMap<>(PureProcedure.class);

  ExprCompiler(Operators operators) {
    this.operators = operators;
    for (PureProcedure procedure : PureProcedure.values()) {
      pure.put(procedure, arguments -> Expr.of(procedure.apply(Arrays.asList(arguments))));
    }
  }

  /** The names of one binding form, inside those of the forms around it. */
  private record Scope(List<String> names, Scope outer) {}

  /** The values for a {@link Scope}. */
  private static final class Environment {
    final Object[] values;
    final Environment outer;

    Environment(Object[] values, Environment outer) {
      this.values = values;
      this.outer = outer;
    }

    Environment out(int levels) {
      return levels == 0 ? this : outer.out(levels - 1);
    }
  }

  /** A translated form, to be called at the moment when the form is evaluated. */
  private interface Code {
    Expr<Object> start(Environment environment);

    /** Its value, or null if it is not {@link Simple}. */
    default Object value(Environment environment) {
      return null;
    }

    /** Evaluates it in a frame of its own, and goes on with its value. */
    default Expr<Object> then(Environment environment, Function<Object, Expr<Object>> next) {
      return start(environment).flatMap(next::apply);
    }
  }

  /** A form that calls nothing but pure procedures, and so needs no frame. */
  private interface Simple extends Code {
    @Override
    Object value(Environment environment);

    @Override
    default Expr<Object> start(Environment environment) {
      return Expr.of(value(environment));
    }

    @Override
    default Expr<Object> then(Environment environment, Function<Object, Expr<Object>> next) {
      return next.apply(value(environment));
    }
  }

  private record Address(int level, int index) {}

  Expr<Object> compile(Form program) {
    Code code = code(program, null);
    return Expr.defer(() -> code.start(null));
  }

  private Code code(Form form, Scope scope) {
    if (form instanceof Form.Apply apply) {
      return application(apply, scope);
    } else if (form instanceof Form.If choice) {
      Code test = code(choice.test(), scope);
      Code consequent = code(choice.consequent(), scope);
      Code alternative = code(choice.alternative(), scope);
      return env -> test.then(env, v -> (Data.isTrue(v) ? consequent : alternative).start(env));
    } else if (form instanceof Form.Begin begin) {
      Code first = code(begin.first(), scope);
      Code second = code(begin.second(), scope);
      return env -> first.then(env, unused -> second.start(env));
    } else if (form instanceof Form.Assign assign) {
      return assignment(assign, scope);
    } else if (form instanceof Form.Letrec letrec) {
      return letrec(letrec, scope);
    } else if (form instanceof Form.WithMark mark) {
      Code key = code(mark.key(), scope);
      Code value = code(mark.value(), scope);
      Code body = code(mark.body(), scope);
      return env ->
          key.then(
              env,
              k ->
                  value.then(
                      env, v -> operators.key(k).with(v, Expr.defer(() -> body.start(env)))));
    }
    return atom(form, scope);
  }

  private Simple atom(Form form, Scope scope) {
    if (form instanceof Form.Variable variable) {
      Address address = address(variable.name(), scope);
      return env -> env.out(address.level()).values[address.index()];
    } else if (form instanceof Form.Lambda lambda) {
      Code body = code(lambda.body(), new Scope(lambda.parameters(), scope));
      return env -> (Procedure) arguments -> body.start(new Environment(arguments, env));
    } else if (form instanceof Form.Pure builtIn) {
      return constant(pure.get(builtIn.procedure()));
    } else if (form instanceof Form.Builtin builtIn) {
      return constant(operators.procedure(builtIn.operator()));
    }
    return constant(((Form.Constant) form).value());
  }

  private static Simple constant(Object value) {
    return env -> value;
  }

  private Code assignment(Form.Assign assign, Scope scope) {
    Address address = address(assign.name(), scope);
    Code value = code(assign.value(), scope);
    return env ->
        value.then(
            env,
            v -> {
              env.out(address.level()).values[address.index()] = v;
              return Expr.of(Data.VOID);
            });
  }

  private Code letrec(Form.Letrec letrec, Scope scope) {
    Form form = letrec.body();
    for (int i = letrec.names().size() - 1; i >= 0; i--) {
      form = new Form.Begin(new Form.Assign(letrec.names().get(i), letrec.values().get(i)), form);
    }
    Code body = code(form, new Scope(letrec.names(), scope));
    return env -> body.start(new Environment(new Object[letrec.names().size()], env));
  }

  private Code application(Form.Apply apply, Scope scope) {
    Code[] operands = apply.operands().stream().map(o -> code(o, scope)).toArray(Code[]::new);
    if (apply.operator() instanceof Form.Pure builtIn
        && Arrays.stream(operands).allMatch(Simple.class::isInstance)) {
      return (Simple)
          env -> {
            Object[] values = new Object[operands.length];
            for (int i = 0; i < values.length; i++) {
              values[i] = operands[i].value(env);
            }
            return builtIn.procedure().apply(Arrays.asList(values));
          };
    }
    Code operator = code(apply.operator(), scope);
    // Only the call of an unknown procedure can recur, and so must leave the JVM stack.
    if (apply.operator() instanceof Form.Lambda || apply.operator() instanceof Form.Builtin) {
      return env ->
          operands((Procedure) operator.value(env), operands, 0, new Object[operands.length], env);
    }
    return env ->
        operator.then(
            env,
            f -> {
              Procedure later = values -> Expr.defer(() -> ((Procedure) f).apply(values));
              return operands(later, operands, 0, new Object[operands.length], env);
            });
  }

  /**
   * Evaluates the operands from {@code from} on, then calls. Each resumption gets its own array.
   */
  private static Expr<Object> operands(
      Procedure procedure, Code[] operands, int from, Object[] values, Environment env) {
    for (int i = from; i < operands.length; i++) {
      Object known = operands[i].value(env);
      if (known == null) {
        int index = i;
        return operands[i].then(
            env,
            value -> {
              Object[] more = values.clone();
              more[index] = value;
              return operands(procedure, operands, index + 1, more, env);
            });
      }
      values[i] = known;
    }
    return procedure.apply(values);
  }

  private static Address address(String name, Scope innermost) {
    int level = 0;
    for (Scope scope = innermost; scope != null; scope = scope.outer()) {
      if (scope.names().contains(name)) {
        return new Address(level, scope.names().indexOf(name));
      }
      level++;
    }
    throw new IllegalArgumentException("unbound variable " + name);
  }
}

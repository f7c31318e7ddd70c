package dev.segno.test.model;

import dev.segno.test.conformance.Form;
import dev.segno.test.conformance.Operator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The terms that the model rewrites: {@code e} in the grammar of Figure 1. */
sealed interface Expression {
  record Value(Object value) implements Expression {}

  record Variable(String name) implements Expression {}

  /** What a variable is replaced by once it is bound. */
  record Location(Cell cell) implements Expression {}

  record Lambda(List<String> parameters, Expression body) implements Expression {}

  /** The operator, then the operands. */
  record Apply(List<Expression> parts) implements Expression {}

  record If(Expression test, Expression consequent, Expression alternative) implements Expression {}

  record Begin(Expression first, Expression second) implements Expression {}

  record Assign(Expression place, Expression value) implements Expression {}

  /** {@code (dw x pre body post)}. */
  record Wound(Frame.Wind wind, Expression body) implements Expression {}

  /** {@code (call/cm key value (λ () body))}. */
  record Marked(Expression key, Expression value, Expression body) implements Expression {}

  /** The application of one value to others. */
  static Expression call(Object procedure, Object... arguments) {
    List<Expression> parts = new ArrayList<>(List.of(new Value(procedure)));
    for (Object argument : arguments) {
      parts.add(new Value(argument));
    }
    return new Apply(parts);
  }

  /** The term that raises a continuation violation. */
  static Expression violation() {
    return call(Operator.RAISE, Condition.VIOLATION);
  }

  static Expression of(Form form) {
    if (form instanceof Form.Constant constant) {
      return new Value(constant.value());
    } else if (form instanceof Form.Pure pure) {
      return new Value(pure.procedure());
    } else if (form instanceof Form.Builtin builtin) {
      return new Value(builtin.operator());
    } else if (form instanceof Form.Variable variable) {
      return new Variable(variable.name());
    } else if (form instanceof Form.Lambda lambda) {
      return new Lambda(lambda.parameters(), of(lambda.body()));
    } else if (form instanceof Form.Apply apply) {
      List<Expression> parts = new ArrayList<>(List.of(of(apply.operator())));
      apply.operands().forEach(operand -> parts.add(of(operand)));
      return new Apply(parts);
    } else if (form instanceof Form.If choice) {
      return new If(of(choice.test()), of(choice.consequent()), of(choice.alternative()));
    } else if (form instanceof Form.Begin begin) {
      return new Begin(of(begin.first()), of(begin.second()));
    } else if (form instanceof Form.Assign assign) {
      return new Assign(new Variable(assign.name()), of(assign.value()));
    } else if (form instanceof Form.WithMark mark) {
      return new Marked(of(mark.key()), of(mark.value()), of(mark.body()));
    }
    return ofLetrec((Form.Letrec) form);
  }

  /** {@code ((λ (x ...) (set! x e) ... body) #f ...)}. */
  private static Expression ofLetrec(Form.Letrec letrec) {
    Expression body = of(letrec.body());
    for (int i = letrec.names().size() - 1; i >= 0; i--) {
      Expression name = new Variable(letrec.names().get(i));
      body = new Begin(new Assign(name, of(letrec.values().get(i))), body);
    }
    List<Expression> parts = new ArrayList<>(List.of(new Lambda(letrec.names(), body)));
    letrec.names().forEach(name -> parts.add(new Value(false)));
    return new Apply(parts);
  }

  /** Replaces free variables. Values are closed, so nothing can be captured. */
  default Expression substitute(Map<String, Expression> places) {
    if (this instanceof Variable variable) {
      return places.getOrDefault(variable.name(), this);
    } else if (this instanceof Lambda lambda) {
      Map<String, Expression> free = places;
      if (!lambda.parameters().isEmpty()) {
        free = new HashMap<>(places);
        lambda.parameters().forEach(free::remove);
      }
      return new Lambda(lambda.parameters(), lambda.body().substitute(free));
    } else if (this instanceof Apply apply) {
      List<Expression> parts = new ArrayList<>(apply.parts());
      parts.replaceAll(part -> part.substitute(places));
      return new Apply(parts);
    } else if (this instanceof If choice) {
      return new If(
          choice.test().substitute(places),
          choice.consequent().substitute(places),
          choice.alternative().substitute(places));
    } else if (this instanceof Begin begin) {
      return new Begin(begin.first().substitute(places), begin.second().substitute(places));
    } else if (this instanceof Assign assign) {
      return new Assign(assign.place().substitute(places), assign.value().substitute(places));
    } else if (this instanceof Marked mark) {
      return new Marked(
          mark.key().substitute(places),
          mark.value().substitute(places),
          mark.body().substitute(places));
    }
    return this;
  }
}

package dev.segno.test.conformance;

import java.util.List;

/** A desugared program. Evaluation is left to right; an inner name hides an outer one. */
public sealed interface Form {
  /** A datum. */
  record Constant(Object value) implements Form {}

  /** The value of a variable. */
  record Variable(String name) implements Form {}

  /** A built-in procedure without effects. */
  record Pure(PureProcedure procedure) implements Form {}

  /** Any other built-in procedure. */
  record Builtin(Operator operator) implements Form {}

  /** A procedure. {@code let} is the application of one. */
  record Lambda(List<String> parameters, Form body) implements Form {}

  /** A call. */
  record Apply(Form operator, List<Form> operands) implements Form {}

  /** A choice, in which only {@code #f} is false. */
  record If(Form test, Form consequent, Form alternative) implements Form {}

  /** One form for its effect, then another in tail position. */
  record Begin(Form first, Form second) implements Form {}

  /** {@code set!}, whose value is {@link Data#VOID}. */
  record Assign(String name, Form value) implements Form {}

  /** {@code letrec*}: every name is in scope throughout, and is assigned in turn. */
  record Letrec(List<String> names, List<Form> values, Form body) implements Form {}

  /** {@code with-continuation-mark}. The key may be any value. */
  record WithMark(Form key, Form value, Form body) implements Form {}
}

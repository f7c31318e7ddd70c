package dev.segno.test.direct.twins;

import java.util.ArrayList;
import java.util.List;

/** What the code at one place may use. */
final class Scope {
  record Var(String name, Type type, boolean isFinal, boolean isArray) {}

  List<Var> vars = new ArrayList<>();
  List<String> jumps = new ArrayList<>();
  List<String> calls = List.of();
  Type result = Type.INT;
  Type yields;
  boolean mayAwait = true;

  /** Whether a catch clause or a cleanup covers the code, so that it awaits what it returns. */
  boolean inTry;

  /** Whether a tail call from here would run after something that the twin runs it before. */
  boolean inStatement;

  boolean inGuard;

  Scope inner(String... newJumps) {
    Scope copy = new Scope();
    copy.vars.addAll(vars);
    copy.jumps.addAll(jumps);
    copy.jumps.addAll(List.of(newJumps));
    copy.calls = calls;
    copy.result = result;
    copy.yields = yields;
    copy.mayAwait = mayAwait;
    copy.inTry = inTry;
    copy.inStatement = inStatement;
    copy.inGuard = inGuard;
    return copy;
  }

  Scope with(String name, Type type, boolean isFinal) {
    Scope copy = inner();
    copy.vars.add(new Var(name, type, isFinal, false));
    return copy;
  }

  /** For a lambda, a class body or a guard. */
  Scope closed() {
    Scope copy = inner();
    copy.vars.removeIf(variable -> !variable.isFinal);
    copy.jumps.clear();
    copy.yields = null;
    return copy;
  }
}

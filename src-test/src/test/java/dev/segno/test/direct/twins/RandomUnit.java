package dev.segno.test.direct.twins;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Writes a class of eight random methods, with their lambdas and anonymous classes. Every exit is
 * under an "if", so that the compiler finds no unreachable statement. Comments that are marked with
 * a T are code in the plain twin alone: they model the rule that no block can stop an abort.
 */
final class RandomUnit extends RandomExpressions {
  RandomUnit(long seed, int java) {
    super(seed, java);
  }

  String text() {
    return """
        @dev.segno.direct.Direct public class U {
        @dev.segno.direct.Direct interface Face<T> {
        Expr<T> g(T t);
        static Expr<Integer> s(int p, long q) %s
        private Expr<Integer> hidden(int p, long q) %s
        default Expr<Integer> d(int p, long q) %s
        }
        @dev.segno.direct.Direct static class Base implements Face<Integer> {
        public Expr<Integer> g(Integer p) %s
        protected <X extends Number & Comparable<X>> Expr<Integer> v(X p, long q) %s
        }
        @dev.segno.direct.Direct static class Sub extends Base implements Face<Integer> {
        @Override protected <X extends Number & Comparable<X>> Expr<Integer> v(X p, long q) %s
        @dev.segno.direct.Direct class Inner {
        final long kept;
        Inner(int p, long q) { kept = p + q; R.log("Inner " + kept); }
        Expr<Integer> m(int p, long q) %s
        }
        }
        public static Expr<Integer> run(int p, long q) %s
        }
        """
        .formatted(
            method("p", "q"),
            method("p", "q", "s(#i, #l)"),
            method("p", "q", "hidden(#i, #l)"),
            method("p", "7L", "Face.s(#i, #l)"),
            method("p.intValue()", "q", "((Face<Integer>) Base.this).g(#i)", "d(#i, #l)"),
            method("p.intValue()", "q", "Sub.super.v(#i, #l)", "Sub.super.d(#i, #l)"),
            method("p", "kept", "Sub.super.v(#i, #l)", "v(#i, #l)"),
            method("p", "q", "new Sub().new Inner(#i, #l).m(#i, #l)", "new Sub().v(#i, #l)"))
        .concat(
            "class All { static final java.util.List<R.Entry> ENTRIES = java.util.List.of("
                + "U::run, U.Face::s, (p, q) -> new U.Base().d(p, q), (p, q) -> new U.Base().g(p),"
                + " (p, q) -> new U.Base().v(p, q), (p, q) -> new U.Sub().v(p, q),"
                + " (p, q) -> new U.Sub().new Inner(p, q).m(p, q)); }\n");
  }

  String method(String first, String second, String... calls) {
    budget = 6 + random.nextInt(one(4) ? 60 : 20);
    Scope scope = new Scope().with("x", Type.INT, false).with("y", Type.LONG, true);
    scope.calls = List.of(calls);
    return "{\nint x = " + first + "; long y = " + second + ";\n" + body(scope, 4) + "}";
  }

  @Override
  String body(Scope scope, int depth) {
    String statements = statements(scope, depth, 2 + random.nextInt(4));
    String logs =
        scope.vars.stream()
            .filter(variable -> one(2))
            .map(variable -> "R.log(" + variable.name() + ");\n")
            .collect(Collectors.joining());
    return statements + logs + leave(scope) + "\n";
  }

  String leave(Scope scope) {
    if ((scope.inTry || !scope.inStatement)
        && scope.mayAwait
        && scope.result == Type.INT
        && one(3)) {
      return "return " + call(scope, 1) + ";";
    }
    return "return Expr.<%s>of(%s);".formatted(scope.result.box, expr(scope, scope.result, 2));
  }

  String block(Scope scope, int depth) {
    return "{\n" + statements(scope.inner(), depth, one(12) ? 0 : 1 + random.nextInt(3)) + "}";
  }

  String statements(Scope scope, int depth, int count) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < count; i++) {
      text.append(statement(scope, depth)).append('\n');
    }
    return text.toString();
  }

  String statement(Scope s, int depth) {
    int d = depth - 1;
    return switch (random.nextInt(depth <= 0 || budget-- <= 0 ? 9 : 25)) {
      case 0, 1 -> declaration(s);
      case 2, 3 -> assignment(s, type(), 2) + ";";
      case 4 -> "R.log((Object) " + expr(s, type(), 3) + ");";
      case 5, 6 -> s.mayAwait ? await(s, type(), 1) + ";" : "R.log(" + ++names + ");";
      case 7, 8 -> "if (" + (one(3) ? "true" : expr(s, Type.BOOL, 1)) + ") " + exit(s);
      case 9, 10 ->
          "if ("
              + expr(s, Type.BOOL, 2)
              + ") "
              + block(s, d)
              + (one(2) ? " else " + block(s, d) : "");
      case 11, 12, 13 -> loop(s, d);
      case 14 -> {
        String label = name("B");
        yield label + ": " + block(s.inner("break " + label + ";"), d);
      }
      case 15 -> switchStatement(s, d);
      case 16 -> java >= 21 ? patternSwitch(s, null, d) : switchStatement(s, d);
      case 17 -> {
        Scope locked = s.inner();
        locked.mayAwait = false;
        yield one(2)
            ? "assert R.id(%s) || R.id(%s) : %s;"
                .formatted(expr(s, Type.BOOL, 1), expr(s, Type.BOOL, 1), expr(s, Type.INT, 1))
            : "synchronized (R.class) " + block(locked, d);
      }
      case 18 -> {
        Type type = type();
        String name = name("v");
        String text =
            "%s %s;\nif (%s) %s = %s; else { %s %s = %s; }"
                .formatted(
                    type.java,
                    name,
                    expr(s, Type.BOOL, 2),
                    name,
                    expr(s, type, 1),
                    block(s, d),
                    name,
                    expr(s, type, 1));
        s.vars.add(new Scope.Var(name, type, false, false));
        yield text;
      }
      default -> tryStatement(s, d);
    };
  }

  String declaration(Scope s) {
    Type type = type();
    String name = name("v");
    boolean isFinal = one(3);
    boolean isArray = one(5);
    String text;
    if (isArray) {
      text =
          "%s[] %s = R.own(new %s[] {%s, %s});"
              .formatted(type.java, name, type.java, expr(s, type, 1), expr(s, type, 1));
    } else {
      String declared = !isFinal && one(5) ? type.box : type.java;
      boolean isNull = type.ordinal() >= Type.STRING.ordinal() && one(3);
      text = "%s %s = %s;".formatted(declared, name, isNull ? "null" : expr(s, type, 2));
      if (!declared.equals(type.java)) {
        String plain = name("v");
        text +=
            (type.isNumber() ? " " + name + "++;" : "")
                + " %s %s = %s;".formatted(type.java, plain, name);
        name = plain;
      }
    }
    s.vars.add(new Scope.Var(name, type, isFinal || isArray, isArray));
    return text;
  }

  String exit(Scope s) {
    int kind = random.nextInt(6);
    if (kind < 3 && !s.jumps.isEmpty()) {
      return pick(s.jumps);
    } else if (kind == 3) {
      return "throw R.failure(" + expr(s, Type.INT, 1) + ");";
    } else if (s.yields != null) {
      return "yield " + expr(s, s.yields, 1) + ";";
    }
    return kind < 2 ? "R.log(" + ++names + ");" : leave(s);
  }

  String loop(Scope s, int d) {
    String label = name("L");
    String i = name("i");
    Scope in = s.inner("break " + label + ";", "continue " + label + ";", "break;", "continue;");
    Scope counted = in.with("(" + i + " + 0)", Type.INT, false);
    String more = one(3) ? " && (%s || %s < 2)".formatted(expr(s, Type.BOOL, 1), i) : "";
    Type type = type();
    return switch (random.nextInt(9)) {
      case 0 ->
          "%s: for (int %s = 0; %s < 3%s; %s++) %s"
              .formatted(label, i, i, more, i, turn(counted, d));
      case 1 ->
          "int %s = 0; %s: while (%s++ < 2%s) %s".formatted(i, label, i, more, turn(counted, d));
      case 2 ->
          "int %s = 0; %s: do %s while (++%s < 2%s);"
              .formatted(i, label, turn(counted, d), i, more);
      case 3 ->
          "%s: for (int %s = 0; ; %s++, R.log((Object) %s)) { if (%s > 1) break; %s }"
              .formatted(label, i, i, expr(s, type, 1), i, turn(counted, d));
      case 4 ->
          "%s: for (%s %s : R.own(new %s[] {%s, %s})) %s"
              .formatted(
                  label,
                  type.java,
                  i,
                  type.java,
                  expr(s, type, 1),
                  expr(s, type, 1),
                  block(in.with(i, type, true), d));
      case 5, 6 -> generatorLoop(s, in.with(i, Type.INT, true), label + ": for (int " + i, d);
      default ->
          "%s: for (int %s : %sR.upTo(%s)) %s"
              .formatted(
                  label,
                  i,
                  one(2) ? "" : "(Iterable<Integer>) ",
                  expr(s, Type.INT, 1),
                  block(in.with(i, Type.INT, true), d));
    };
  }

  /** An exit at the start of a turn looks like a part of the test, and splits the try ranges. */
  String turn(Scope s, int d) {
    String guard = one(2) ? "if (R.id(false)) " + exit(s) : "";
    return "{ " + guard + block(s, d) + "}";
  }

  /** The twin has an iterable that it closes, in place of the generator. */
  String generatorLoop(Scope s, Scope in, String head, int d) {
    if (!s.mayAwait) {
      return "R.log(" + ++names + ");";
    }
    in.inStatement = true;
    String g = name("g");
    // The await makes sure that the method is woven.
    return "{ var %s = numbers(%d, %s); /*T try (%s) { T*/ %s : %s) %s /*T } T*/ }"
        .formatted(
            g,
            ++names,
            await(s, Type.INT, 1),
            g,
            head,
            one(2) ? g : "(Iterable<Integer>) " + g,
            block(in, d));
  }

  String switchStatement(Scope s, int d) {
    String number = "(" + expr(s, Type.INT, 2) + " & 3)";
    List<String> parts =
        pick(
            List.of(
                List.of(number, "0", "1", "2"),
                List.of(number + " * 1000", "0", "1000", "3000"),
                List.of("\"k\" + " + number, "\"k0\"", "\"k1\"", "\"k3\""),
                List.of("Suit.values()[" + number + "]", "CLUB", "HEART", "SPADE")));
    String arrow = one(2) ? " -> " : ": ";
    StringBuilder text = new StringBuilder("switch (" + parts.get(0) + ") {\n");
    for (String label : parts.subList(1, 2 + random.nextInt(3))) {
      text.append("case " + label + arrow + block(s.inner("break;"), d));
      text.append(arrow.equals(": ") && one(2) ? " break;\n" : "\n");
    }
    return text + (one(2) ? "default" + arrow + block(s.inner("break;"), d) : "") + "}";
  }

  @Override
  String patternSwitch(Scope s, Type type, int d) {
    String n = name("b");
    String m = name("b");
    String k = name("b");
    StringBuilder text = new StringBuilder("switch ((Object) " + expr(s, Type.OBJECT, 2) + ") {\n");
    Map<String, Scope> cases = new LinkedHashMap<>();
    cases.put("Integer " + n, s.with(n, Type.INT, true));
    cases.put(
        "Pair(Pair(var %s, long %s), long %s)".formatted(n, m, k), s.with(m, Type.LONG, true));
    cases.put("Pair(String %s, long %s)".formatted(n, m), s.with(n, Type.STRING, true));
    cases.put(
        "Pair(Object %s, long %s)".formatted(n, java >= 22 ? "_" : m),
        s.with(n, Type.OBJECT, true));
    cases.put("String " + n, s.with(n, Type.STRING, true));
    cases.forEach(
        (pattern, in) -> {
          if (!one(3)) {
            Scope test = in.closed();
            test.inGuard = true;
            String guard = one(2) ? " when R.id(" + expr(test, Type.BOOL, 2) + ")" : "";
            text.append("case " + pattern + guard + " -> " + arm(in, type, d));
          }
        });
    return text + (one(5) ? "default -> " : "case null, default -> ") + arm(s, type, d) + "}";
  }

  @Override
  String arm(Scope s, Type type, int d) {
    if (type == null) {
      return block(s.inner("break;"), d) + "\n";
    }
    Scope in = s.inner();
    in.jumps.clear();
    in.yields = type;
    return one(2)
        ? expr(in, type, 1) + ";\n"
        : "{\n" + statements(in, d, 1 + random.nextInt(2)) + "yield " + expr(in, type, 1) + "; }\n";
  }

  String tryStatement(Scope outer, int d) {
    Scope s = outer.inner();
    s.inTry = true;
    s.inStatement = true;
    Scope cleaning = outer.inner();
    cleaning.inStatement = true;
    boolean hasFinally = one(2);
    Scope catching = hasFinally ? s : cleaning;
    int resources = one(3) ? 1 + random.nextInt(2) : 0;
    List<String> opened = new ArrayList<>();
    for (int i = 0; i < resources; i++) {
      String open = "Res %s = one".formatted(name("r"));
      opened.add(open.replace("one", one(2) ? "new Res(" : "R.open(") + expr(s, Type.INT, 1) + ")");
    }
    // The finally of a try that has no code is compiled as ordinary code, and is not shielded.
    String first = s.mayAwait && one(2) ? await(s, Type.INT, 0) : "R.log(" + ++names + ")";
    String text = "try " + (resources > 0 ? "(" + String.join("; ", opened) + ") " : "");
    text += "{ " + first + "; " + block(s, d) + " }";
    boolean catches = false;
    for (String type : List.of("Red", "Blue | ArithmeticException", "Exception", "Throwable")) {
      if (one(4)) {
        catches = true;
        String e = name("e");
        boolean isEmpty = one(6) && (java < 22 || !type.equals("Throwable"));
        String again =
            one(4)
                ? "if (%s) throw R.again(%s);".formatted(one(2) ? "true" : expr(s, Type.BOOL, 1), e)
                : "";
        String bare = one(2) ? "" : "if (true) " + exit(catching);
        String code = isEmpty ? bare : "R.log(%s); %s %s".formatted(e, block(catching, d), again);
        text +=
            " catch (%s %s) {%s}"
                .formatted(type, e, type.equals("Throwable") ? cleanup(code, false) : code);
      }
    }
    return text
        + (hasFinally || (!catches && resources == 0)
            ? " finally {" + cleanup(block(cleaning, d), true) + "}"
            : "");
  }

  String cleanup(String code, boolean isFinally) {
    return ("/*T boolean # = R.enter(@); try { T*/ %s"
            + " /*T } catch (Throwable #t) { R.escapes(#t); throw R.sneak(#t); } finally { R.leave(#, @); } T*/")
        .replace("#", name("h"))
        .replace("@", "" + isFinally)
        .formatted(code);
  }
}

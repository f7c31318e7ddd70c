package dev.segno.test.direct.twins;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;

/** Writes random expressions, with awaits wherever Java allows one. */
abstract class RandomExpressions {
  /** The release of Java whose syntax may be used. */
  final int java;

  final Random random;
  int names;

  /** How much more may be nested in the method that is being written. */
  int budget;

  RandomExpressions(long seed, int java) {
    this.java = java;
    random = new Random(seed * 0x9E3779B97F4A7C15L);
  }

  /** The statements of a method or a lambda. */
  abstract String body(Scope scope, int depth);

  /** A statement if {@code type} is null, and otherwise an expression. */
  abstract String patternSwitch(Scope s, Type type, int d);

  /** What follows an arrow in a switch. */
  abstract String arm(Scope s, Type type, int d);

  String assignment(Scope s, Type type, int d) {
    String target = place(s, type, d, true);
    if (type.isNumber() && one(5)) {
      return one(2) ? target + "++" : "--" + target;
    }
    if (one(3) || type == Type.OBJECT) {
      return target + " = " + expr(s, type, d);
    }
    return switch (type) {
      case BOOL -> target + pick(List.of(" ^= ", " &= ", " |= ")) + expr(s, type, d);
      case STRING -> target + " += " + expr(s, type(), d);
      case FLOAT, DOUBLE -> target + pick(List.of(" += ", " *= ", " /= ")) + expr(s, number(), d);
      default ->
          one(3)
              ? target + pick(List.of(" <<= ", " >>>= ", " ^= ", " %= ")) + expr(s, Type.INT, d)
              : target + pick(List.of(" += ", " -= ", " *= ")) + expr(s, number(), d);
    };
  }

  String place(Scope s, Type type, int d, boolean writable) {
    List<Scope.Var> fitting =
        s.vars.stream()
            .filter(v -> v.type() == type)
            .filter(v -> !writable || v.isArray() || !(v.isFinal() || v.name().startsWith("(")))
            .toList();
    Supplier<String> index = () -> "[" + expr(s, Type.INT, d - 1) + (one(15) ? " & 3]" : " & 1]");
    if (!fitting.isEmpty() && !one(5)) {
      Scope.Var variable = pick(fitting);
      return variable.name()
          + (variable.isArray() && d >= 0 ? index.get() : variable.isArray() ? "[0]" : "");
    }
    // javac lets a guard assign to no field.
    return switch (writable && s.inGuard ? 3 : random.nextInt(d < 0 ? 2 : 4)) {
      case 0 -> "Heap.static" + type.box;
      case 1 -> "R.heap.own" + type.box;
      case 2 -> "R.heap(" + expr(s, Type.INT, d - 1) + ").own" + type.box;
      default -> "R.heap.array" + type.box + (d < 0 ? "[0]" : index.get());
    };
  }

  String await(Scope s, Type type, int d) {
    return "a(%d, (%s) %s).await(%s)"
        .formatted(
            ++names,
            type.box,
            expr(s, type, d - 1),
            one(6) ? pick(List.of("\"label\"", "Red.class")) : "");
  }

  /** An Expr of Integer. */
  String call(Scope s, int d) {
    int kind = budget <= 0 ? 0 : random.nextInt(6);
    budget -= 4;
    if (kind == 0 || (kind < 4 && s.calls.isEmpty())) {
      return "a(%d, (Integer) %s)".formatted(++names, expr(s, Type.INT, d - 1));
    } else if (kind < 4) {
      String text = pick(s.calls);
      for (int at; (at = text.indexOf('#')) >= 0; ) {
        Type type = text.charAt(at + 1) == 'i' ? Type.INT : Type.LONG;
        text = text.substring(0, at) + expr(s, type, d - 1) + text.substring(at + 2);
      }
      return text;
    }
    String z = name("z");
    Scope in = s.closed().with(z, Type.INT, true);
    in.inTry = false;
    in.inStatement = false;
    in.result = Type.INT;
    String argument = expr(s, Type.INT, d - 1);
    if (kind == 4) {
      return "R.<Expr<Integer>>apply(%s, %s -> {\n%s})".formatted(argument, z, body(in, 2));
    }
    in.calls = List.of();
    return "new Cell(%s) { Expr<Integer> go(int %s) {\nR.log(held);\n%s} }.go(%s)"
        .formatted(expr(s, Type.LONG, d - 1), z, body(in, 2), argument);
  }

  /** An expression of exactly this type, that is safe as an operand. */
  String expr(Scope s, Type type, int depth) {
    return "((" + type.java + ") (" + bare(s, type, depth) + "))";
  }

  String bare(Scope s, Type type, int depth) {
    int d = depth - 1;
    if (depth <= 0 || one(6)) {
      if (depth >= 0 && s.mayAwait && one(3)) {
        return await(s, type, 0);
      }
      return one(3) ? literal(type) : place(s, type, Math.min(depth, 0) - 1, false);
    }
    int kind = random.nextInt(budget > 0 ? 14 : 10);
    budget -= kind >= 10 ? 2 : 0;
    return switch (kind) {
      case 0, 1 -> s.mayAwait ? await(s, type, depth) : literal(type);
      case 2 -> expr(s, Type.BOOL, d) + " ? " + expr(s, type, d) + " : " + expr(s, type, d);
      case 3 -> assignment(s, type, d);
      case 4 -> place(s, type, d, false);
      case 5 ->
          "R.<%s>%s(%s, %s, %s)"
              .formatted(
                  type.box,
                  one(2) ? "last" : "lastOfAll",
                  expr(s, type(), d),
                  one(2) ? "null" : expr(s, type(), d),
                  expr(s, type, d));
      case 10 ->
          java >= 21 && one(2)
              ? patternSwitch(s, type, 2)
              : "switch (%s & 3) {\ncase 0, 2 -> %sdefault -> %s}"
                  .formatted(expr(s, Type.INT, d), arm(s, type, 2), arm(s, type, 2));
      case 11 -> {
        String b = name("b");
        Scope in = s.with(b, Type.STRING, true);
        String pattern = java >= 21 && one(2) ? "Pair(String %s, var %<sn)" : "String %s";
        yield "%s instanceof %s && %s ? %s : %s"
            .formatted(
                expr(s, Type.OBJECT, d),
                pattern.formatted(b),
                expr(in, Type.BOOL, d),
                expr(in, type, d),
                expr(s, type, d));
      }
      case 12 -> {
        Scope in = s.closed();
        in.mayAwait = false;
        yield "R.<%s>apply(%s, %s -> %s)"
            .formatted(type.box, expr(s, Type.INT, d), name("z"), expr(in, type, d));
      }
      case 13 ->
          s.mayAwait
              ? "R.<%s>last(%s.await(), 0, %s)"
                  .formatted(type.box, call(s, depth), expr(s, type, d))
              : literal(type);
      default -> operation(s, type, d);
    };
  }

  String operation(Scope s, Type type, int d) {
    return switch (type) {
      case BOOL ->
          one(2)
              ? expr(s, type, d) + pick(List.of(" && ", " || ", " ^ ", " == !")) + expr(s, type, d)
              : expr(s, number(), d) + pick(List.of(" < ", " >= ", " != ")) + expr(s, number(), d);
      case STRING ->
          "R.cut("
              + expr(s, type(), d)
              + " + \"-\" + "
              + expr(s, type(), d)
              + " + "
              + expr(s, type(), d)
              + ")";
      case OBJECT ->
          switch (random.nextInt(4)) {
            case 0 -> expr(s, one(2) ? Type.INT : Type.STRING, d);
            case 1 -> "new Cell(" + expr(s, Type.LONG, d) + ")";
            default ->
                "new Pair(%s, %s)"
                    .formatted(expr(s, one(2) ? type : Type.STRING, d), expr(s, Type.LONG, d));
          };
      default ->
          one(6)
              ? "new Cell(new Cell(%s).held + %s).held"
                  .formatted(expr(s, Type.LONG, d), expr(s, Type.INT, d))
              : expr(s, number(), d)
                  + pick(List.of(" + ", " - ", " * ", " + ", " / "))
                  + expr(s, number(), d);
    };
  }

  String literal(Type type) {
    int n = 1 + random.nextInt(9);
    return switch (type) {
      case LONG -> n + "0000000007L";
      case DOUBLE -> n + ".25";
      case FLOAT -> n + ".5f";
      case CHAR -> "'" + (char) ('a' + n) + "'";
      case BOOL -> "R.id(" + one(2) + ")";
      case STRING -> one(6) ? "null" : "\"s" + n + "\"";
      case OBJECT ->
          pick(
              List.of(
                  "null", "" + n, "\"o\"", "new Pair(\"p\", 2L)", "new Pair(new Pair(1, 2L), 3L)"));
      default -> "" + n;
    };
  }

  Type type() {
    return one(4) ? Type.INT : pick(List.of(Type.values()));
  }

  Type number() {
    return Type.values()[random.nextInt(Type.CHAR.ordinal() + 1)];
  }

  String name(String prefix) {
    return prefix + ++names;
  }

  boolean one(int in) {
    return random.nextInt(in) == 0;
  }

  <E> E pick(List<E> items) {
    return items.get(random.nextInt(items.size()));
  }
}

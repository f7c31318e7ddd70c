package dev.segno.test.direct;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;

/** Writes a random method body, in the notation of {@link Twins}, that compiles and ends. */
final class BodyGenerator {
  /** Java text, and whether the statement after it can be reached. */
  private record Text(String code, boolean completes) {
    Text(String code) {
      this(code, true);
    }
  }

  /** The variables of one method or lambda, whose names end alike, and the jumps in reach. */
  private record Scope(String suffix, List<String> ints, List<String> jumps) {
    Scope with(List<String> moreInts, String... moreJumps) {
      Scope inner = new Scope(suffix, new ArrayList<>(ints), new ArrayList<>(jumps));
      inner.ints.addAll(moreInts);
      inner.jumps.addAll(List.of(moreJumps));
      return inner;
    }

    String fill(String template) {
      return template.replace("#", suffix);
    }
  }

  private static final String VARIABLES =
      """
      int a# = %s, b# = 3; long l# = 5L << 33; double d# = 0.5; float f# = 1.5f; char c# = 'c';
      String s# = null; int[] v# = {1, 2, 3}; Box o# = new Box(r, "o", 0, 0);
      """;
  private static final String RESULT =
      "return ⟦a# + \" \" + b# + l# + d# + f# + c# + s# + v#[0] + v#[1] + v#[2] + o#⟧;\n";

  private final Random random;
  private final boolean abortable;
  private int names;
  private int budget = 45;
  private boolean mustComplete;

  /**
   * In an {@code abortable} body, nothing would stop a throwable that passes: no clause catches
   * {@code Throwable}, and every finally block completes.
   */
  BodyGenerator(long seed, boolean abortable) {
    this.random = new Random(seed);
    this.abortable = abortable;
  }

  String body() {
    return function("«x»", 3);
  }

  private String function(String start, int depth) {
    String suffix = name("_");
    List<String> ints = List.of("a" + suffix, "b" + suffix, "x");
    Scope scope = new Scope(suffix, ints, List.of(RESULT.replace("#", suffix)));
    Text block = block(scope, depth, false);
    return scope.fill(VARIABLES).formatted(start)
        + block.code
        + (block.completes ? scope.fill(RESULT) : "");
  }

  private Text block(Scope outer, int depth, boolean mayJump) {
    Scope scope = outer.with(List.of());
    StringBuilder code = new StringBuilder();
    for (int left = random.nextInt(3) + depth / 2; left > 0; left--) {
      Text next = depth > 0 && --budget > 0 && chance(2) ? compound(scope, depth) : simple(scope);
      code.append(next.code);
      if (!next.completes) {
        return new Text(code.toString(), false);
      }
    }
    boolean jumps = mayJump && !mustComplete && chance(4);
    return new Text(code + (jumps ? jump(scope) : ""), !jumps);
  }

  /** A block after which Java sees a way to go on. */
  private String open(Scope scope, int depth) {
    Text block = block(scope, depth - 1, true);
    return block.completes ? block.code : "if (%s) {\n%s}\n".formatted(test(scope, 1), block.code);
  }

  private String jump(Scope scope) {
    return chance(4)
        ? "throw new %s(\"t\" + %s);\n"
            .formatted(one("Checked", "IllegalStateException"), integer(scope, 1))
        : scope.jumps.get(random.nextInt(scope.jumps.size()));
  }

  private Text simple(Scope scope) {
    if (chance(6)) {
      String local = name("n");
      String code = "int %s = %s;\n".formatted(local, integer(scope, 2));
      scope.ints.add(local);
      return new Text(code);
    }
    String code =
        choose(
            () -> one("a# = ", "b# += ", "a# ^= ", "c# += ", "o#.count += ") + integer(scope, 2),
            () ->
                "v#[%s & 2] %s %s".formatted(integer(scope, 1), one("=", "+="), integer(scope, 2)),
            () -> one("l# = ", "l# += ", "d# -= ", "f# *= ") + wide(scope, 2),
            () -> "d# = d# * «f#» + %s / «2.5»".formatted(wide(scope, 1)),
            () -> one("s# = ", "s# += ") + string(scope, 2),
            () -> "s# = null",
            () -> one("o# = ", "") + box(scope, 2),
            () -> "r.log(%s)".formatted(string(scope, 2)),
            () -> "«%s»".formatted(integer(scope, 1)));
    return new Text(scope.fill(code) + ";\n");
  }

  private Text compound(Scope scope, int depth) {
    return choose(
        () -> conditional(scope, depth),
        () -> loop(scope, depth),
        () -> loop(scope, depth),
        () -> switchStatement(scope, depth),
        () -> chance(2) ? tryInAnExpression(scope) : switchStatement(scope, depth),
        () -> tryStatement(scope, depth),
        () -> tryStatement(scope, depth),
        () -> tryStatement(scope, depth));
  }

  private Text conditional(Scope scope, int depth) {
    String condition = test(scope, 2);
    Text yes = block(scope, depth - 1, true);
    Text no = block(scope, depth - 1, yes.completes);
    return new Text(
        "if (%s) {\n%s} else {\n%s}\n".formatted(condition, yes.code, no.code),
        yes.completes || no.completes);
  }

  private Text loop(Scope scope, int depth) {
    String label = name("loop");
    String i = name("i");
    Scope inner = scope.with(List.of(), "break " + label + ";\n", "continue " + label + ";\n");
    Scope counted = inner.with(List.of(i));
    String code =
        choose(
            () ->
                "for (int %1$s = 0; %1$s < «3» && r.turn(); %1$s += «1») {\n%2$s}"
                    .formatted(i, open(counted, depth)),
            () ->
                "for (int %s : %s) {\n%s}"
                    .formatted(
                        i, one("«new int[] {4, «5»}»", "List.of(«6», 7)"), open(counted, depth)),
            () -> "while (r.turn() && %s) {\n%s}".formatted(test(scope, 1), open(inner, depth)),
            () ->
                "do {\n%s} while (r.turn() && %s);".formatted(open(inner, depth), test(scope, 1)));
    return new Text(label + ": " + code + "\n");
  }

  private Text switchStatement(Scope scope, int depth) {
    String label = name("cases");
    Scope inner = scope.with(List.of(), "break " + label + ";\n");
    String shape =
        one(
            "switch (%s & 3) {\ncase 0: {\n%s}\ncase 1: {\n%s} break;\ncase 2: default: {\n%s}}\n",
            "switch (%s & 1025) {\ncase 0 -> {\n%s}\ncase 1 -> {\n%s}\ncase 1024 -> {\n%s}}\n",
            "switch (\"k\" + (%s & 3)) {\ncase \"k0\" -> {\n%s}\ncase \"k1\" -> {\n%s}\n"
                + "default -> {\n%s}}\n");
    return new Text(
        label
            + ": "
            + shape.formatted(
                integer(scope, 1), open(inner, depth), open(inner, depth), open(inner, depth)));
  }

  private Text tryStatement(Scope scope, int depth) {
    boolean hasResource = chance(3) && !mustComplete;
    StringBuilder code = new StringBuilder("try ");
    if (hasResource) {
      code.append(
          "(AutoCloseable %s = %s ? null : r.open(%s)) "
              .formatted(name("resource"), test(scope, 0), integer(scope, 1)));
    }
    String first = scope.fill("a# += %s;\n").formatted(risky(scope));
    Text body = block(scope, depth - 1, true);
    code.append("{\n").append(chance(4) ? "" : first).append(body.code).append("}");
    boolean completes = body.completes;
    boolean hasClause = hasResource;
    for (String type : List.of("IllegalStateException | InternalError", "Exception", "Throwable")) {
      if (chance(3) && !(abortable && type.equals("Throwable"))) {
        String caught = name("e");
        Text clause = block(scope, depth - 1, true);
        String log = chance(4) ? "" : "r.log(r.describe(%s));\n".formatted(caught);
        code.append(" catch (%s %s) {\n%s%s}".formatted(type, caught, log, clause.code));
        completes |= clause.completes;
        hasClause = true;
      }
    }
    if (!hasClause || chance(2)) {
      boolean before = mustComplete;
      mustComplete |= abortable;
      Text cleanup = block(scope, depth - 1, true);
      mustComplete = before;
      code.append(" finally {\nr.log(\"%s\");\n%s}".formatted(name("finally"), cleanup.code));
      completes &= cleanup.completes;
    }
    return new Text(code + "\n", completes);
  }

  private String risky(Scope scope) {
    return (mustComplete ? "«%s»" : "‹%s›").formatted(integer(scope, 1));
  }

  private String integer(Scope scope, int depth) {
    if (depth == 0) {
      return chance(3)
          ? "" + random.nextInt(20)
          : scope.ints.get(random.nextInt(scope.ints.size()));
    }
    Supplier<String> part = () -> integer(scope, depth - 1);
    return choose(
        part,
        () -> "((int) «%s»)".formatted(part.get()),
        () -> "(%s %s «%s»)".formatted(part.get(), one("+", "-", "*", "^"), part.get()),
        () -> "(%s + %s)".formatted(scope.fill(one("a#++", "--b#", "v#[1]++")), part.get()),
        () -> "(%s ? %s : «%s»)".formatted(test(scope, depth - 1), part.get(), part.get()),
        () -> "Math.max(%s, (int) %s)".formatted(part.get(), wide(scope, depth - 1)),
        () -> chance(3) && !mustComplete ? "‹%s›".formatted(part.get()) : part.get(),
        () -> --budget > 0 && chance(2) ? nested(scope) : part.get());
  }

  /** For this, javac moves the stack to locals. That of JDK 17 cannot if a long is on it. */
  private Text tryInAnExpression(Scope scope) {
    String shape = scope.fill(one("v#[1] += %s;\n", "o# = new Box(r, a# + %s, «l#», d#);\n"));
    return new Text(shape.formatted(switchExpression(scope, inner -> tryStatement(inner, 1))));
  }

  private String nested(Scope scope) {
    budget -= 3;
    if (chance(2)) {
      return "⟪\n%s⟫.hashCode()".formatted(function("«x + 1»", 1));
    }
    return switchExpression(scope, this::simple);
  }

  private String switchExpression(Scope scope, Function<Scope, Text> statements) {
    String result = "yield %s;\n".formatted(integer(scope, 1));
    Scope inner = new Scope(scope.suffix, new ArrayList<>(scope.ints), List.of(result));
    Text statement = statements.apply(inner);
    return "(switch (%s & 1) {\ncase 0 -> «7»;\ndefault -> {\n%s%s}})"
        .formatted(integer(scope, 1), statement.code, statement.completes ? result : "");
  }

  private String wide(Scope scope, int depth) {
    if (depth == 0) {
      return scope.fill(one("l#", "7L", "((long) d#)"));
    }
    return choose(
        () -> "(%s - «%s»)".formatted(wide(scope, depth - 1), wide(scope, depth - 1)),
        () -> "(%s * %s)".formatted(wide(scope, depth - 1), integer(scope, depth)));
  }

  private String test(Scope scope, int depth) {
    if (depth == 0) {
      return scope.fill(one("a# % 2 == 0", "s# == null", "b# > a#", "x > 1"));
    }
    return choose(
        () -> "«%s»".formatted(test(scope, depth - 1)),
        () -> "(%s + x) %% 3 != 0".formatted(integer(scope, depth)),
        () -> "(%s %s «%s»)".formatted(test(scope, 0), one("&&", "||"), test(scope, depth - 1)));
  }

  private String string(Scope scope, int depth) {
    if (depth == 0) {
      return scope.fill(one("\"s\"", "(\"\" + c#)", "(a# % 3 == 0 ? null : \"z\")"));
    }
    return choose(
        () -> "«%s»".formatted(string(scope, depth - 1)),
        () -> "(%s + %s + «\"+\"»)".formatted(string(scope, depth - 1), integer(scope, depth)),
        () -> "(\"w\" + %s + «%s»)".formatted(wide(scope, depth - 1), box(scope, 0)),
        () -> "new String(\"n\" + %s)".formatted(string(scope, depth - 1)));
  }

  private String box(Scope scope, int depth) {
    String first =
        depth == 0
            ? "null"
            : choose(() -> box(scope, depth - 1), () -> string(scope, depth), () -> "null");
    String third = scope.fill(one("d#", "«d#»"));
    return "new Box(r, %s, %s, %s)".formatted(first, wide(scope, depth), third);
  }

  private String name(String stem) {
    return stem + names++;
  }

  private boolean chance(int oneIn) {
    return random.nextInt(oneIn) == 0;
  }

  private String one(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  @SafeVarargs
  private <T> T choose(Supplier<T>... choices) {
    return choices[random.nextInt(choices.length)].get();
  }
}

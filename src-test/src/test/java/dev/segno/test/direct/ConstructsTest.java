package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Compares each Java construct with its plain twin. The notation is that of {@link Twins}. */
class ConstructsTest {
  private static final Map<String, String> BODIES = new LinkedHashMap<>();

  static {
    BODIES.put(
        "await in constructor arguments, also of a nested new",
        "return ⟦new Box(r, new Box(r, «\"in\"», «1L», x > 0 ? «2.0» : 3), 4, «5.0»)⟧;");
    BODIES.put(
        "await in the arguments of an anonymous class",
        "return ⟦new java.util.ArrayList<>(List.of(«x»)) {{ add(x); }}⟧;");
    BODIES.put(
        "an array slot is chosen before the await that fills it",
        """
        int[] a = new int[4];
        for (int i = 0; i < 4; ) { a[i++] = «i * x»; }
        return ⟦java.util.Arrays.toString(a)⟧;
        """);
    BODIES.put(
        "wide operands survive an await in the middle of arithmetic",
        """
        long l = 1L << 40; double d = 0.25; float f = 2;
        return ⟦l + x * (d - «l») / (f + «d» * (l++ - «3»)) + " " + l⟧;
        """);
    BODIES.put(
        "compound assignment reads its target before the await",
        """
        Box o = new Box(r, "", 0, 0); long[] a = {1}; String s = "a"; byte b = 100; Integer n = 1;
        o.count += «o.count = 5»; a[0] <<= «(int) ++a[0]»; s += «s = "b"»; b += «100»; n *= «x»;
        return ⟦o.count + " " + a[0] + s + b + n⟧;
        """);
    BODIES.put(
        "locals that are null, always or on one path",
        """
        String s = null; long n = 7; String t = null;
        «0»;
        if (x > 0) { t = "set"; }
        «1»;
        return ⟦s + n + t + java.util.Objects.toString(null, «"none"»)⟧;
        """);
    BODIES.put(
        "a slot is reused at another type",
        """
        { String s = "a"; r.log(s + «1»); }
        { long n = 2; r.log(n + «1»); }
        { int late; «0»; late = x; «0»; return ⟦late⟧; }
        """);
    BODIES.put(
        "for-each over an awaited array, with an await in a concatenation",
        """
        String all = "";
        for (int n : «new int[] {1, 2, x}») { all = all + n + ":" + «n * 2» + ","; }
        return ⟦all⟧;
        """);
    BODIES.put(
        "for-each over strings inside a try",
        """
        try {
          for (String s : new String[] {"abc", "abcd", "a"}) { r.log(s + ‹s.length() + x›); }
        } catch (Exception | InternalError e) { r.log(r.describe(e)); }
        return ⟦x⟧;
        """);
    BODIES.put(
        "nested for-each loops and nested switches",
        """
        for (int i : List.of(0, 1, 2)) {
          for (String s : List.of("a", "b")) {
            switch («i») {
              case 0: switch («s») { case "a": «"0a"»; break; default: «"0b"»; continue; }
              case 1: «"fell"»; break;
              default: r.log(switch («Thread.State.NEW») { case NEW -> «s»; default -> "?"; });
            }
          }
        }
        return ⟦x⟧;
        """);
    BODIES.put(
        "continue before the await, and from a catch block",
        """
        for (int i = 0; i < 9; i++) {
          if (i == x) { continue; }
          try { ‹i›; } catch (Exception | InternalError e) { «r.describe(e)»; continue; }
          r.log("after " + i);
        }
        return ⟦x⟧;
        """);
    BODIES.put(
        "a loop at the very start of the method",
        "while («r.turn()» && x-- > 0) { r.log(x); } return ⟦x⟧;");
    BODIES.put(
        "finally runs once, whether the result is used or ignored",
        """
        try { «1»; } finally { r.log("first"); }
        try { return ⟦‹x›⟧; } finally { r.log("second " + «2»); }
        """);
    BODIES.put(
        "the failure of a finally block replaces the earlier one",
        "try { ‹x›; } finally { if («x» < 4) { throw new Checked(\"late\"); } } return ⟦x⟧;");
    BODIES.put(
        "a finally block may swallow a failure",
        """
        for (int i = 0; i < 3; i++) { try { ‹i + x›; } finally { «i»; continue; } }
        try { ‹x›; } finally { return ⟦"swallowed"⟧; }
        """);
    BODIES.put(
        "resources close in reverse, and their failures are suppressed",
        """
        try (AutoCloseable a = r.open(«3»); AutoCloseable b = r.open(«x»)) { return ⟦‹x›⟧; }
        """);
    BODIES.put(
        "a try in a switch expression in a constructor's arguments",
        """
        return ⟦new Box(r, "a", 1 + switch (x) {
          case 9 -> 0;
          default -> { try { yield ‹x›; } catch (Throwable t) { yield «-1»; } }
        }, «2.0»)⟧;
        """);
    BODIES.put(
        "patterns bind across an await",
        """
        Object o = x > 2 ? "text" : x;
        return ⟦«o» instanceof String s && «s».length() > «1» ? s : "other"⟧;
        """);
    BODIES.put(
        "lambdas nest",
        "int y = «x»; return ⟦⟪ int z = «y» + 1; return ⟦⟪ return ⟦z + ‹y›⟧; ⟫⟧; ⟫⟧;");
    BODIES.put(
        "a synchronized block with no await in it",
        "«0»; synchronized (r) { if (x > 2) { return ⟦x⟧; } } return ⟦«1»⟧;");
  }

  @TestFactory
  Stream<DynamicTest> wovenMethodDoesWhatItsPlainTwinDoes(@TempDir Path folder) throws Exception {
    List<String> names = List.copyOf(BODIES.keySet());
    Twins twins = new Twins(folder, List.of("-g"), List.copyOf(BODIES.values()));
    return IntStream.range(0, names.size())
        .mapToObj(
            method ->
                DynamicTest.dynamicTest(
                    names.get(method),
                    () -> {
                      for (int input = 0; input < 7; input++) {
                        assertThat(twins.compare(method, input)).as("awaits").isPositive();
                      }
                    }));
  }
}

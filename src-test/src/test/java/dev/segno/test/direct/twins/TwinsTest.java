package dev.segno.test.direct.twins;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.test.direct.Coverage;
import dev.segno.weaver.Weave;
import dev.segno.weaver.WeavingException;
import java.io.IOException;
import java.io.StringWriter;
import java.lang.reflect.Field;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.EnabledOnJre;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Compares random woven methods with their plain twins. A unit has eight methods, and depends only
 * on its number. For a long run, set {@code segno.twins} to the number of units, and optionally
 * {@code segno.twins.first} and {@code segno.twins.toolchain}. A failure keeps the sources.
 */
class TwinsTest {
  private static final int UNITS = Integer.getInteger("segno.twins", 3);
  private static final int PROGRESS_EVERY = 20;
  private static final String NOT_WOVEN = "units with a warning that a method is not woven";
  private static final String MIXED_COPIES = "units cut short, as a warning had said";
  private static final String IMPORTS =
      "package %1$s; import %2$s.Heap; import %2$s.R; import %2$s.R.*; import %3$s;"
          + " import static %2$s.%4$s.a; import static %2$s.%4$s.numbers; ";

  private final Map<String, Integer> counts = new TreeMap<>();

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path root;

  static Stream<Toolchain> toolchains() {
    String only = System.getProperty("segno.twins.toolchain");
    return only == null ? Stream.of(Toolchain.values()) : Stream.of(Toolchain.valueOf(only));
  }

  @ParameterizedTest
  @MethodSource("toolchains")
  void wovenMethodDoesWhatItsPlainTwinDoes(Toolchain toolchain) throws Exception {
    int first = Integer.getInteger("segno.twins.first", toolchain.ordinal() * UNITS);
    List<String> mismatches = new ArrayList<>();
    try (Coverage coverage = new Coverage()) {
      // The compilers fail on some units, so the run goes on until enough have been compared.
      for (int unit = first; compared() < UNITS && unit < first + 10 * UNITS; unit++) {
        Path folder = root.resolve("unit" + unit);
        Optional<String> mismatch = check(unit, folder, toolchain, coverage);
        if (mismatch.isPresent()) {
          mismatches.add(folder + ": " + mismatch.get());
          System.out.println(folder + ": " + mismatch.get());
        }
        if ((unit + 1 - first) % PROGRESS_EVERY == 0) {
          System.out.println(counts + ", mismatches: " + mismatches.size());
        }
      }
    }
    assertThat(mismatches).isEmpty();
    assertThat(compared()).as("%s", counts).isEqualTo(UNITS);
  }

  /** In these units, Eclipse's compiler gives the pattern switches in finally blocks odd shapes. */
  @ParameterizedTest
  @ValueSource(ints = {80_035, 80_047})
  @EnabledForJreRange(min = JRE.JAVA_21)
  void patternSwitchesOfEclipseAreWoven(int unit) throws Exception {
    assertNoMismatch(unit, Toolchain.ECLIPSE);
    assertThat(compared()).isOne();
  }

  /** Here it leads from a record pattern in one copy of a finally block into another copy. */
  @ParameterizedTest
  @ValueSource(ints = {30_821, 31_264})
  @EnabledForJreRange(min = JRE.JAVA_21)
  void aWrongHandlerOfEclipseGetsAWarning(int unit) throws Exception {
    assertNoMismatch(unit, Toolchain.ECLIPSE);
    assertThat(counts).containsEntry(MIXED_COPIES, 1);
  }

  /** This unit returns from a try statement, and its method's only awaits come after that. */
  @Test
  @EnabledOnJre(JRE.JAVA_17)
  void aMethodWhoseAwaitsAreAllDeadGetsAWarning() throws Exception {
    assertNoMismatch(482, Toolchain.JAVAC);
    assertThat(counts).containsOnlyKeys(NOT_WOVEN);
  }

  private void assertNoMismatch(int unit, Toolchain toolchain) throws Exception {
    try (Coverage coverage = new Coverage()) {
      assertThat(check(unit, root.resolve("unit" + unit), toolchain, coverage)).isEmpty();
    }
  }

  private int compared() {
    return counts.getOrDefault("units compared", 0);
  }

  private Optional<String> check(int unit, Path folder, Toolchain toolchain, Coverage coverage)
      throws Exception {
    String text = new RandomUnit(unit, toolchain.java()).text();
    String twin = text.replace("/*T", "").replace("T*/", "");
    String here = getClass().getPackageName();
    List<Path> sources =
        List.of(
            write(
                folder,
                "woven",
                IMPORTS.formatted("woven", here, "dev.segno.Expr", "Woven") + text),
            write(
                folder,
                "plain",
                IMPORTS.formatted("plain", here, here + ".Plain.Expr", "Plain") + twin));
    if (!toolchain.compiles(folder, sources, new StringWriter()) || !verifies(folder)) {
      return skip("units that the compiler fails on");
    }
    if (toolchain == Toolchain.JAVAC_THEN_JACOCO) {
      coverage.instrument(folder.resolve("woven"));
    }
    List<String> warnings = new ArrayList<>();
    try {
      Weave.folder(folder.resolve("woven"), warnings::add);
    } catch (WeavingException refusal) {
      return refusal.getMessage().contains("64 KiB")
          ? skip("units too large")
          : Optional.of(refusal.getMessage());
    }
    // The compiler drops dead code, which may hold all the awaits of a lambda or an inner method.
    if (warnings.stream().anyMatch(it -> it.contains("has no await() and is not woven"))) {
      return skip(NOT_WOVEN);
    }
    counts.merge("units compared", 1, Integer::sum);
    R.isWarned = warnings.stream().anyMatch(it -> it.contains("catch (Throwable) block ends"));
    counts.merge("units with a warning", R.isWarned ? 1 : 0, Integer::sum);
    Optional<String> mismatch = compare(unit, folder);
    boolean isForetold =
        mismatch.filter(it -> it.contains("CANCEL at await")).isPresent()
            && warnings.stream().anyMatch(it -> it.contains("handler of another copy"));
    return isForetold ? withdraw(MIXED_COPIES) : mismatch;
  }

  private Optional<String> compare(int unit, Path folder) throws Exception {
    try (URLClassLoader loader = loader(folder)) {
      List<?> twins = entries(loader, "plain");
      List<?> woven = entries(loader, "woven");
      Random random = new Random(unit);
      for (int i = 0; i < twins.size(); i++) {
        Optional<String> difference =
            new Comparison((R.Entry) twins.get(i), (R.Entry) woven.get(i), random, counts).run();
        if (difference.isPresent()) {
          return Optional.of("entry " + i + ", " + difference.get());
        }
      }
      return Optional.empty();
    } catch (Plain.Miscompiled endless) {
      return withdraw("units whose plain twin does not end");
    } catch (LinkageError invalid) {
      return Optional.of(invalid.toString());
    }
  }

  /** Skips a unit that has already been counted as compared. */
  private Optional<String> withdraw(String reason) {
    counts.merge("units compared", -1, Integer::sum);
    return skip(reason);
  }

  private Optional<String> skip(String reason) {
    counts.merge(reason, 1, Integer::sum);
    return Optional.empty();
  }

  private static Path write(Path folder, String name, String source) throws IOException {
    return Files.writeString(
        Files.createDirectories(folder.resolve(name)).resolve("U.java"), source);
  }

  /**
   * Whether the JVM accepts the classes as the compiler left them. Eclipse's compiler may report
   * success although it has replaced a method by a stub that throws.
   */
  private static boolean verifies(Path folder) throws Exception {
    try (URLClassLoader loader = loader(folder);
        Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(it -> it.toString().endsWith(".class")).toList()) {
        if (Files.readString(file, ISO_8859_1).contains("Unresolved compilation problem")) {
          return false;
        }
        String simpleName = file.getFileName().toString().replace(".class", "");
        Class.forName(file.getParent().getFileName() + "." + simpleName, true, loader);
      }
      return true;
    } catch (LinkageError refused) {
      return false;
    }
  }

  private static URLClassLoader loader(Path folder) throws IOException {
    URL[] path = {folder.toUri().toURL()};
    URLClassLoader loader = new URLClassLoader(path, TwinsTest.class.getClassLoader());
    loader.setDefaultAssertionStatus(true);
    return loader;
  }

  private static List<?> entries(ClassLoader loader, String twin) throws Exception {
    Field field = loader.loadClass(twin + ".All").getDeclaredField("ENTRIES");
    field.setAccessible(true);
    return (List<?>) field.get(null);
  }
}

package dev.segno.test.architecture;

import static dev.segno.test.architecture.Product.CLASSES;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the order of the internal packages that {@code docs/architecture.md} describes. */
class InternalLayersTest {
  private static final String INTERNAL = "dev.segno.internal.";
  private static final int MOST_FILES = 22;

  /** From the bottom up. A package may use those of the rows before its own. */
  private static final List<Set<String>> LAYERS =
      List.of(
          Set.of("support"),
          Set.of("expr"),
          Set.of("call", "marks", "trace", "exception", "threadstate"),
          Set.of("control"),
          Set.of("task", "effect", "lazy"),
          Set.of("run", "group", "sync"),
          Set.of("generator", "dump"),
          Set.of("direct", "term.syntax"),
          Set.of("stored", "term.runtime"),
          Set.of("term.compile", "term.optimise"),
          Set.of("term.step"));

  private static final Set<String> PUBLIC_FOR_ALL =
      Set.of(
          "dev.segno.Expr",
          "dev.segno.Fn",
          "dev.segno.Fn2",
          "dev.segno.Action",
          "dev.segno.direct.Callee");

  private static Stream<JavaClass> internalClasses() {
    return CLASSES.stream().filter(type -> type.getName().startsWith(INTERNAL));
  }

  private static Stream<Dependency> usesOfSegno() {
    return internalClasses()
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(use -> Product.API.test(use.getTargetClass()));
  }

  private static int layerOf(JavaClass type) {
    String name = type.getPackageName().substring(INTERNAL.length());
    return IntStream.range(0, LAYERS.size())
        .filter(row -> LAYERS.get(row).contains(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError(type.getPackageName() + " is in no layer"));
  }

  @Test
  void aPackageUsesOnlyTheLayersBelowIt() {
    assertThat(
            usesOfSegno()
                .filter(use -> Product.INTERNAL.test(use.getTargetClass()))
                .filter(
                    use ->
                        !use.getTargetClass()
                            .getPackageName()
                            .equals(use.getOriginClass().getPackageName()))
                .filter(use -> layerOf(use.getTargetClass()) >= layerOf(use.getOriginClass()))
                .map(Dependency::getDescription))
        .isEmpty();
  }

  /** Terms and stored flows interpret the public API, and one class converts to and from it. */
  @Test
  void ofThePublicTypesItUsesOnlyExprFunctionsAndExceptions() {
    assertThat(
            usesOfSegno()
                .filter(use -> !Product.INTERNAL.test(use.getTargetClass()))
                .filter(use -> !use.getOriginClass().getName().matches(".*\\.(term|stored)\\..*"))
                .filter(use -> !use.getOriginClass().getSimpleName().equals("PublicTypes"))
                .filter(use -> !use.getTargetClass().isAssignableTo(Throwable.class))
                .filter(use -> !PUBLIC_FOR_ALL.contains(use.getTargetClass().getName()))
                .map(Dependency::getDescription))
        .isEmpty();
  }

  @Test
  void everyPackageIsSmall() {
    Map<String, Long> files =
        internalClasses()
            .filter(type -> type.isTopLevelClass() && !type.getName().endsWith("package-info"))
            .collect(Collectors.groupingBy(JavaClass::getPackageName, Collectors.counting()));
    assertThat(files)
        .isNotEmpty()
        .allSatisfy((name, count) -> assertThat(count).as(name).isLessThanOrEqualTo(MOST_FILES));
  }
}

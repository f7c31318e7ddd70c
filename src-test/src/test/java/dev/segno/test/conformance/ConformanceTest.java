package dev.segno.test.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.function.ThrowingSupplier;

/** Runs each case in each way. {@code -Dsegno.cases=DIR} names another folder of cases. */
class ConformanceTest {
  /** Only there to turn an endless loop into a failure. */
  private static final Duration PATIENCE = Duration.ofMinutes(5);

  private final List<SmallHeap> children = new ArrayList<>();

  @TestFactory
  List<DynamicTest> outcomeAndTraceAreRackets() {
    Path folder = folder();
    List<Case> cases = Case.inFolder(folder);
    assertThat(cases).as("the cases in the .scm files of %s", folder).isNotEmpty();
    List<Case> plain = cases.stream().filter(given -> !given.checksSpace()).toList();
    List<Case> space = cases.stream().filter(Case::checksSpace).toList();
    List<DynamicTest> tests = new ArrayList<>();
    for (Way way : Ways.all()) {
      for (Case given : plain) {
        tests.add(
            test(way, given, () -> SmallHeap.oneLine(way.observe(given.program()).toString())));
      }
    }
    if (!space.isEmpty()) {
      Ways.all().forEach(way -> tests.addAll(inSmallHeap(way, space)));
    }
    return tests;
  }

  @AfterEach
  void endChildren() {
    children.forEach(SmallHeap::close);
  }

  /** Tests run in {@code src-test}, so a relative path is first tried from the project's root. */
  private static Path folder() {
    String named = System.getProperty("segno.cases", "");
    if (named.isEmpty()) {
      return Case.bundledFolder();
    }
    Path fromRoot = Path.of("..").resolve(named);
    return Files.isDirectory(fromRoot) ? fromRoot : Path.of(named);
  }

  /** The child starts at once, and works while the other tests run. */
  private List<DynamicTest> inSmallHeap(Way way, List<Case> space) {
    SmallHeap child = new SmallHeap(way, space.get(0).file());
    children.add(child);
    List<DynamicTest> tests = new ArrayList<>();
    for (Case given : space) {
      int index = tests.size();
      tests.add(test(way, given, () -> child.observation(index)));
    }
    return tests;
  }

  private static DynamicTest test(Way way, Case given, ThrowingSupplier<String> observation) {
    String name = given + " [" + way + "]";
    return dynamicTest(
        name,
        () ->
            assertThat(assertTimeoutPreemptively(PATIENCE, observation, name))
                .as(name)
                .isEqualTo(SmallHeap.oneLine(given.expected().toString())));
  }
}

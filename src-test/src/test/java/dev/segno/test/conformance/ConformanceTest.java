package dev.segno.test.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs each case in each way. {@code -Dsegno.cases=DIR} names another folder of cases. */
class ConformanceTest {
  /** Only there to turn an endless loop into a failure. */
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Map<Way, SmallHeap> children = new ConcurrentHashMap<>();

  @TestFactory
  Stream<DynamicTest> outcomeAndTraceAreRackets() {
    Path folder = folder();
    List<Case> cases = Case.inFolder(folder);
    assertThat(cases).as("the cases in the .scm files of %s", folder).isNotEmpty();
    return Ways.all().stream().flatMap(way -> cases.stream().map(given -> test(way, given)));
  }

  @AfterEach
  void endChildren() {
    children.values().forEach(SmallHeap::close);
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

  private DynamicTest test(Way way, Case given) {
    String name = given + " [" + way + "]";
    return dynamicTest(
        name,
        () -> {
          boolean ended = false;
          try {
            String seen = assertTimeoutPreemptively(PATIENCE, () -> observe(way, given), name);
            assertThat(seen).as(name).isEqualTo(SmallHeap.oneLine(given.expected().toString()));
            ended = true;
          } finally {
            if (!ended && children.containsKey(way)) {
              children.remove(way).close(); // The next case gets a sound one.
            }
          }
        });
  }

  private String observe(Way way, Case given) throws IOException {
    if (!given.checksSpace()) {
      return SmallHeap.oneLine(way.observe(given.program()).toString());
    }
    if (!children.containsKey(way)) {
      children.put(way, new SmallHeap(way, given.file()));
    }
    return children.get(way).observe(given);
  }
}

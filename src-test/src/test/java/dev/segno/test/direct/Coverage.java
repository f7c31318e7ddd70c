package dev.segno.test.direct;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jacoco.core.analysis.Analyzer;
import org.jacoco.core.analysis.CoverageBuilder;
import org.jacoco.core.analysis.ISourceFileCoverage;
import org.jacoco.core.data.ExecutionDataStore;
import org.jacoco.core.data.SessionInfoStore;
import org.jacoco.core.instr.Instrumenter;
import org.jacoco.core.runtime.IRuntime;
import org.jacoco.core.runtime.LoggerRuntime;
import org.jacoco.core.runtime.RuntimeData;

/** Does to a folder of classes what JaCoCo's agent does to each class that is loaded. */
public final class Coverage implements AutoCloseable {
  private final IRuntime runtime = new LoggerRuntime();
  private final RuntimeData data = new RuntimeData();
  private final List<byte[]> originals = new ArrayList<>();

  public Coverage() throws Exception {
    runtime.startup(data);
  }

  /** Adds probes to the classes under a folder, in place. */
  public void instrument(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(it -> it.toString().endsWith(".class")).toList()) {
        byte[] original = Files.readAllBytes(file);
        originals.add(original);
        Files.write(file, new Instrumenter(runtime).instrument(original, file.toString()));
      }
    }
  }

  /** What has run so far of the one source file whose classes were instrumented. */
  ISourceFileCoverage report() throws IOException {
    ExecutionDataStore executed = new ExecutionDataStore();
    data.collect(executed, new SessionInfoStore(), false);
    CoverageBuilder report = new CoverageBuilder();
    for (byte[] original : originals) {
      new Analyzer(executed, report).analyzeClass(original, "memory");
    }
    return report.getSourceFiles().iterator().next();
  }

  @Override
  public void close() {
    runtime.shutdown();
  }
}

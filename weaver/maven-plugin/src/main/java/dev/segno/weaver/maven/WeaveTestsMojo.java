package dev.segno.weaver.maven;

import java.io.File;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;

/** Rewrites the test classes that call {@code Expr.await()}. */
@Mojo(name = "weave-tests", defaultPhase = LifecyclePhase.TEST_COMPILE, threadSafe = true)
public final class WeaveTestsMojo extends FolderMojo {
  /** The folder of the compiled test classes. */
  @Parameter(defaultValue = "${project.build.testOutputDirectory}", required = true)
  private File testOutputDirectory;

  @Override
  File folder() {
    return testOutputDirectory;
  }
}

package dev.segno.weaver.maven;

import java.io.File;
import java.util.List;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;

/** Rewrites the test classes that call {@code Expr.await()}. */
@Mojo(name = "weave-tests", defaultPhase = LifecyclePhase.TEST_COMPILE, threadSafe = true)
public final class WeaveTestsMojo extends FolderMojo {
  /** The folder of the compiled test classes. */
  @Parameter(defaultValue = "${project.build.testOutputDirectory}", required = true)
  private File testOutputDirectory;

  @Parameter(defaultValue = "${project.testCompileSourceRoots}", readonly = true, required = true)
  private List<String> sourceRoots;

  /** Leaves the test classes alone, as the compiler and Surefire do. */
  @Parameter(property = "maven.test.skip", defaultValue = "false")
  private boolean skip;

  @Override
  public void execute() throws MojoExecutionException, MojoFailureException {
    if (skip) {
      getLog().info("Not weaving test classes");
      return;
    }
    weave(
        testOutputDirectory,
        sourceRoots,
        new LateCompilations.Goals("testCompile", "weave-tests", "test-compile"));
  }
}

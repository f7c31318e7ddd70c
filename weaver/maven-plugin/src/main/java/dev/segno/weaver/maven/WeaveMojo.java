package dev.segno.weaver.maven;

import java.io.File;
import java.util.List;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;

/** Rewrites the main classes that call {@code Expr.await()}. */
@Mojo(name = "weave", defaultPhase = LifecyclePhase.COMPILE, threadSafe = true)
public final class WeaveMojo extends FolderMojo {
  /** The folder of the compiled main classes. */
  @Parameter(defaultValue = "${project.build.outputDirectory}", required = true)
  private File outputDirectory;

  @Parameter(defaultValue = "${project.compileSourceRoots}", readonly = true, required = true)
  private List<String> sourceRoots;

  @Override
  public void execute() throws MojoExecutionException, MojoFailureException {
    weave(outputDirectory, sourceRoots, new LateCompilations.Goals("compile", "weave", "compile"));
  }
}

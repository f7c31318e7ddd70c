package dev.segno.weaver.maven;

import java.io.File;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;

/** Rewrites the main classes that call {@code Expr.await()}. */
@Mojo(name = "weave", defaultPhase = LifecyclePhase.COMPILE, threadSafe = true)
public final class WeaveMojo extends FolderMojo {
  /** The folder of the compiled main classes. */
  @Parameter(defaultValue = "${project.build.outputDirectory}", required = true)
  private File outputDirectory;

  @Override
  File folder() {
    return outputDirectory;
  }
}

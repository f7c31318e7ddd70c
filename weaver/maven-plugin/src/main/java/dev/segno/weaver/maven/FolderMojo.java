package dev.segno.weaver.maven;

import dev.segno.weaver.Weave;
import dev.segno.weaver.WeavingException;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.maven.model.Plugin;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;

/** A goal that weaves one folder of classes. */
abstract class FolderMojo extends AbstractMojo {
  @Parameter(defaultValue = "${project.build.plugins}", readonly = true, required = true)
  private List<Plugin> plugins;

  @Parameter(defaultValue = "${project.basedir}", readonly = true, required = true)
  private File baseFolder;

  /** Weaves {@code folder}, into which the compiler's goal puts the classes of {@code roots}. */
  final void weave(File folder, List<String> roots, LateCompilations.Goals goals)
      throws MojoExecutionException, MojoFailureException {
    try {
      Optional<String> late = new LateCompilations(plugins, goals).error(baseFolder, roots);
      if (late.isPresent()) {
        throw new MojoFailureException(late.get());
      }
      if (folder.isDirectory()) {
        int woven = Weave.folder(folder.toPath(), warning -> getLog().warn(warning));
        getLog().info("Wove %d %s".formatted(woven, woven == 1 ? "class" : "classes"));
      } else {
        getLog().info("No classes to weave");
      }
    } catch (WeavingException failure) {
      throw new MojoFailureException(
          "Direct style cannot be woven:" + System.lineSeparator() + failure.getMessage(), failure);
    } catch (IOException failure) {
      throw new MojoExecutionException("Cannot weave the classes in " + folder, failure);
    }
  }
}

package dev.segno.weaver.maven;

import dev.segno.weaver.Weave;
import dev.segno.weaver.WeavingException;
import java.io.File;
import java.io.IOException;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;

/** A goal that weaves one folder of classes. */
abstract class FolderMojo extends AbstractMojo {
  abstract File folder();

  @Override
  public void execute() throws MojoExecutionException, MojoFailureException {
    if (!folder().isDirectory()) {
      getLog().info("No classes to weave");
      return;
    }
    try {
      int woven = Weave.folder(folder().toPath());
      getLog().info("Wove %d %s".formatted(woven, woven == 1 ? "class" : "classes"));
    } catch (WeavingException failure) {
      throw new MojoFailureException(
          "Direct style cannot be woven:" + System.lineSeparator() + failure.getMessage(), failure);
    } catch (IOException failure) {
      throw new MojoExecutionException("Cannot read or write the classes in " + folder(), failure);
    }
  }
}

package dev.segno.weaver;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.Filer;
import javax.annotation.processing.FilerException;
import javax.annotation.processing.ProcessingEnvironment;
import javax.annotation.processing.Processor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.TypeElement;
import javax.tools.StandardLocation;

/**
 * Tells {@link JavacPlugin} where the class files go, which javac's public API reveals only to an
 * annotation processor. This processor reads no annotation and generates no file.
 */
@SupportedAnnotationTypes("*")
public final class OutputFolderProcessor extends AbstractProcessor {
  private static final String ANY_FILE = "segno";

  /** The compiler finds this constructor through {@link ServiceLoader}. */
  public OutputFolderProcessor() {}

  @Override
  public SourceVersion getSupportedSourceVersion() {
    return SourceVersion.latestSupported();
  }

  @Override
  public synchronized void init(ProcessingEnvironment environment) {
    super.init(environment);
    OutputFolderRequest.answer(() -> outputFolder(environment.getFiler()));
  }

  /**
   * Under {@code -Xlint:processing}, javac warns of unclaimed annotations as soon as there is any
   * processor. Claiming them keeps a build with {@code -Werror} green, but would hide them from
   * another processor, and a build that has another processor had that warning before.
   */
  @Override
  @SuppressWarnings("DoNotClaimAnnotations")
  public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
    try {
      return ServiceLoader.load(Processor.class, getClass().getClassLoader()).stream()
          .allMatch(provider -> provider.type() == OutputFolderProcessor.class);
    } catch (ServiceConfigurationError anotherIsBroken) {
      // The compiler reports that processor itself, if it comes to load it.
      return false;
    }
  }

  private static Path outputFolder(Filer filer) throws IOException {
    try {
      return folderOf(filer, "");
    } catch (FilerException needsAModule) {
      // When several modules are compiled at once, each has a folder under the output folder.
      return folderOf(filer, "java.base/").getParent();
    }
  }

  private static Path folderOf(Filer filer, String module) throws IOException {
    URI file = filer.getResource(StandardLocation.CLASS_OUTPUT, module, ANY_FILE).toUri();
    if (!"file".equals(file.getScheme())) {
      throw new IOException(file + " is not on a disk");
    }
    return Path.of(file).getParent();
  }
}

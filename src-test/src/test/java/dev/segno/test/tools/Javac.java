package dev.segno.test.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import javax.annotation.processing.Processor;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** One run of javac on files, as a build tool starts it, with the weaver on the processor path. */
final class Javac {
  static final String CLASS_PATH = System.getProperty("java.class.path");

  /** Each message reads {@code KIND File.java:LINE text}. */
  record Result(boolean succeeded, List<String> messages) {}

  private final Path sourceFolder;
  private final List<Path> sources = new ArrayList<>();
  private final List<String> options =
      new ArrayList<>(List.of("-g", "-cp", CLASS_PATH, "-processorpath", CLASS_PATH));
  private List<Processor> processors = List.of();
  private UnaryOperator<JavaFileManager> wrapper = files -> files;

  Javac(Path sourceFolder) {
    this.sourceFolder = sourceFolder;
  }

  Javac source(String name, String text) throws IOException {
    Path file = sourceFolder.resolve(name);
    Files.createDirectories(file.getParent());
    sources.add(Files.writeString(file, text));
    return this;
  }

  Javac options(String... more) {
    options.addAll(List.of(more));
    return this;
  }

  Javac processors(Processor... inOrder) {
    processors = List.of(inOrder);
    return this;
  }

  Javac files(UnaryOperator<JavaFileManager> wrapper) {
    this.wrapper = wrapper;
    return this;
  }

  Result run() throws IOException {
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    DiagnosticCollector<JavaFileObject> messages = new DiagnosticCollector<>();
    try (StandardJavaFileManager files = javac.getStandardFileManager(null, null, UTF_8)) {
      var units = files.getJavaFileObjectsFromPaths(sources);
      var task = javac.getTask(null, wrapper.apply(files), messages, options, null, units);
      if (!processors.isEmpty()) {
        task.setProcessors(processors);
      }
      return new Result(task.call(), messages.getDiagnostics().stream().map(Javac::show).toList());
    }
  }

  private static String show(Diagnostic<? extends JavaFileObject> message) {
    JavaFileObject source = message.getSource();
    return "%s %s:%d %s"
        .formatted(
            message.getKind(),
            source == null ? "" : Path.of(source.toUri()).getFileName(),
            message.getLineNumber(),
            message.getMessage(Locale.ROOT));
  }
}

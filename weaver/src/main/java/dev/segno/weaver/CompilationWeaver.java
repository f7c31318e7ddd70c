package dev.segno.weaver;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.lang.model.element.ModuleElement;
import javax.lang.model.element.TypeElement;
import javax.tools.Diagnostic;
import org.jspecify.annotations.Nullable;

/**
 * Follows one run of javac, and weaves each class file as soon as it is written.
 *
 * <pre>
 * ANNOTATION_PROCESSING  ask the processor for the output folder
 * ANALYZE                note which classes use direct style, in case their files are out of reach
 * GENERATE               weave the class file; report warnings; keep errors
 * end of COMPILATION     report the errors
 * </pre>
 *
 * <p>Errors wait for the end because javac writes no class after the first error, so a user would
 * see the errors of only one class in each build. With {@code -proc:none} the weaver does nothing.
 */
final class CompilationWeaver implements TaskListener {
  private static final String NO_PROCESSOR =
      "this cannot be woven, because javac did not run Segno's annotation processor. Put"
          + " segno-weaver first on the processor path, since an earlier processor can claim every"
          + " annotation. If the build lists its processors, add "
          + OutputFolderProcessor.class.getName()
          + ".";
  private static final String OUT_OF_REACH =
      "direct style was not woven, because this compiler does not write its classes straight to a"
          + " folder (%s). Run the program with Segno's agent, or build it with Maven or Gradle.";

  private record Message(Diagnostic.Kind kind, String text, Tree place, CompilationUnitTree unit) {}

  private final JavacTask task;
  private final Map<TypeElement, Tree> firstUses = new HashMap<>();
  private final List<Message> errors = new ArrayList<>();
  private @Nullable OutputFolderRequest request;
  private boolean willSeeTheEnd;
  private boolean hasReportedReach;

  CompilationWeaver(JavacTask task) {
    this.task = task;
  }

  @Override
  public void started(TaskEvent event) {
    switch (event.getKind()) {
      // A tool that calls JavacTask.generate() causes no COMPILATION events.
      case COMPILATION -> willSeeTheEnd = true;
      case ANNOTATION_PROCESSING -> request = new OutputFolderRequest();
      default -> {}
    }
  }

  @Override
  public void finished(TaskEvent event) {
    if (request == null) {
      return;
    }
    switch (event.getKind()) {
      case ANNOTATION_PROCESSING -> request.close();
      case ANALYZE -> analysed(event.getTypeElement(), event.getCompilationUnit());
      case GENERATE -> generated(event.getTypeElement(), event.getCompilationUnit());
      case COMPILATION -> {
        request.close();
        errors.forEach(this::print);
      }
      default -> {}
    }
  }

  private void analysed(TypeElement type, CompilationUnitTree unit) {
    DirectStyleSearch.firstUseIn(type, unit, Trees.instance(task))
        .ifPresent(use -> firstUses.put(type, use));
  }

  private void generated(TypeElement type, CompilationUnitTree unit) {
    // These have no code, and javac 17 fails when it is asked for the module of module-info.
    if (type.getSimpleName().toString().matches("(module|package)-info")) {
      return;
    }
    Tree use = firstUses.remove(type);
    if (!request.isAnswered()) {
      reportReach(Diagnostic.Kind.ERROR, NO_PROCESSOR, use, unit);
      return;
    }
    Path file;
    try {
      file = classFile(type, unit);
    } catch (IOException failure) {
      reportReach(Diagnostic.Kind.WARNING, OUT_OF_REACH.formatted(failure), use, unit);
      return;
    }
    try {
      weave(file, unit);
    } catch (IOException failure) {
      report(Diagnostic.Kind.ERROR, "cannot read or write a class file: " + failure, unit, unit);
    }
  }

  /** Without {@code -d}, javac writes a class beside its source, and tells no processor so. */
  private Path classFile(TypeElement type, CompilationUnitTree unit) throws IOException {
    Path folder = request.folder();
    String name = task.getElements().getBinaryName(type).toString();
    Path relative = Path.of(name.replace('.', '/') + ClassFiles.SUFFIX);
    List<Path> places = new ArrayList<>(List.of(folder.resolve(relative)));
    ModuleElement module = task.getElements().getModuleOf(type);
    if (module != null && !module.isUnnamed()) {
      places.add(folder.resolve(module.getQualifiedName().toString()).resolve(relative));
    }
    URI source = unit.getSourceFile().toUri();
    if ("file".equals(source.getScheme())) {
      places.add(Path.of(source).resolveSibling(relative.getFileName()));
    }
    return places.stream()
        .filter(Files::isRegularFile)
        .max(Comparator.comparingLong(place -> place.toFile().lastModified()))
        .orElseThrow(() -> new NoSuchFileException(places.get(0).toString()));
  }

  private void weave(Path file, CompilationUnitTree unit) throws IOException {
    ClassWeaver.Result result =
        ClassWeaver.weave(file.getFileName().toString(), Files.readAllBytes(file));
    ClassFiles.deleteActivations(file);
    if (result.hasErrors()) {
      // A build tool would take a class file that is newer than its source for a finished one.
      Files.delete(file);
    } else {
      ClassFiles.write(file, result);
    }
    if (!result.problems().isEmpty()) {
      SourceLines lines = new SourceLines(unit);
      for (Problem problem : result.problems()) {
        Diagnostic.Kind kind = problem.isError() ? Diagnostic.Kind.ERROR : Diagnostic.Kind.WARNING;
        lines
            .treeOn(problem.line())
            .ifPresentOrElse(
                tree -> report(kind, problem.printableMessage(), tree, unit),
                () -> report(kind, problem.toString(), unit, unit));
      }
    }
  }

  /** Says once that class files are out of reach, and only if one of them needs weaving. */
  private void reportReach(
      Diagnostic.Kind kind, String text, @Nullable Tree use, CompilationUnitTree unit) {
    if (use != null && !hasReportedReach) {
      hasReportedReach = true;
      report(kind, text, use, unit);
    }
  }

  private void report(Diagnostic.Kind kind, String text, Tree place, CompilationUnitTree unit) {
    Message message = new Message(kind, "[Segno] " + text, place, unit);
    if (kind == Diagnostic.Kind.ERROR && willSeeTheEnd) {
      errors.add(message);
    } else {
      print(message);
    }
  }

  private void print(Message message) {
    Trees.instance(task).printMessage(message.kind, message.text, message.place, message.unit);
  }
}

package dev.segno.weaver.maven;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/**
 * Finds a compilation that Maven will run after the last weaving, whose classes would stay unwoven.
 * The usual case is the extra execution of a multi-release jar: within a phase, Maven runs plugins
 * in the order of the POM, and only the default compilation always comes first.
 */
final class LateCompilations {
  private static final List<String> PHASES =
      List.of(
          "compile",
          "process-classes",
          "generate-test-sources",
          "process-test-sources",
          "generate-test-resources",
          "process-test-resources",
          "test-compile",
          "process-test-classes",
          "test",
          "prepare-package",
          "package");

  private static final Pattern DIRECT_STYLE =
      Pattern.compile("\\.\\s*await\\s*\\(|\\bdev\\.segno\\.direct\\.");

  /** A goal of the compiler, the goal that weaves its classes, and the default phase of both. */
  record Goals(String compile, String weave, String phase) {}

  private record Step(PluginExecution execution, int phase, int pluginNumber) {}

  private static final Comparator<Step> ORDER =
      Comparator.comparingInt(Step::phase).thenComparingInt(Step::pluginNumber);

  private final List<Plugin> plugins;
  private final Goals goals;

  LateCompilations(List<Plugin> plugins, Goals goals) {
    this.plugins = plugins;
    this.goals = goals;
  }

  /** Gives the error for the first late compilation whose sources seem to use direct style. */
  Optional<String> error(File baseFolder, List<String> defaultRoots) throws IOException {
    Optional<Step> lastWeaving = steps("segno-maven-plugin", goals.weave).stream().max(ORDER);
    if (lastWeaving.isEmpty()) {
      return Optional.empty();
    }
    for (Step step : steps("maven-compiler-plugin", goals.compile)) {
      boolean isFirstInPhase = step.execution.getId().equals("default-" + goals.compile);
      boolean isLate =
          isFirstInPhase
              ? step.phase > lastWeaving.get().phase
              : ORDER.compare(step, lastWeaving.get()) > 0;
      for (String root : isLate ? roots(step, defaultRoots) : List.<String>of()) {
        Optional<Path> source = sourceInDirectStyle(baseFolder.toPath().resolve(root));
        if (source.isPresent()) {
          return Optional.of(message(step, source.get()));
        }
      }
    }
    return Optional.empty();
  }

  private String message(Step late, Path source) {
    return ("The execution '%s' of maven-compiler-plugin runs after the goal '%s', so %s would not"
            + " be woven. In the POM, put segno-maven-plugin after maven-compiler-plugin, and run"
            + " the goal '%s' in the phase '%s' or a later one.")
        .formatted(
            late.execution.getId(), goals.weave, source, goals.weave, PHASES.get(late.phase));
  }

  private List<Step> steps(String artifact, String goal) {
    List<Step> steps = new ArrayList<>();
    for (int number = 0; number < plugins.size(); number++) {
      Plugin plugin = plugins.get(number);
      for (PluginExecution execution : plugin.getExecutions()) {
        if (plugin.getArtifactId().equals(artifact) && execution.getGoals().contains(goal)) {
          String phase = Objects.requireNonNullElse(execution.getPhase(), goals.phase);
          steps.add(new Step(execution, PHASES.indexOf(phase), number));
        }
      }
    }
    return steps;
  }

  private static List<String> roots(Step step, List<String> defaultRoots) {
    if (step.execution.getConfiguration() instanceof Xpp3Dom configuration) {
      Xpp3Dom roots = configuration.getChild("compileSourceRoots");
      if (roots != null) {
        return Stream.concat(Stream.of(roots), Stream.of(roots.getChildren()))
            .map(Xpp3Dom::getValue)
            .filter(root -> root != null && !root.isBlank())
            .toList();
      }
    }
    return defaultRoots;
  }

  private static Optional<Path> sourceInDirectStyle(Path root) throws IOException {
    if (!Files.isDirectory(root)) {
      return Optional.empty();
    }
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.filter(it -> it.toString().endsWith(".java")).sorted().toList()) {
        String text = Files.readString(file, StandardCharsets.ISO_8859_1);
        if (text.contains("dev.segno") && DIRECT_STYLE.matcher(text).find()) {
          return Optional.of(file);
        }
      }
      return Optional.empty();
    } catch (UncheckedIOException failure) {
      throw failure.getCause();
    }
  }
}

package dev.segno.weaver;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.util.CheckClassAdapter;

/** Weaves one class file, in memory. */
final class ClassWeaver {
  private static final String NEWER_ASM =
      " Compile for an older release, or give the plugin a newer ASM: add org.ow2.asm:asm to its"
          + " <dependencies>.";

  private final String file;
  private final List<Problem> problems;

  /** Adds to {@code problems} whatever is wrong with the class that is in {@code file}. */
  ClassWeaver(String file, List<Problem> problems) {
    this.file = file;
    this.problems = problems;
  }

  static boolean mentions(byte[] classFile, String text) {
    return new String(classFile, StandardCharsets.ISO_8859_1).contains(text);
  }

  /**
   * Gives the new class files by what to add to the class's own file name. The class itself comes
   * last, under the empty string. There are none if it has no await, or has a problem.
   */
  Map<String, byte[]> weave(byte[] classFile) {
    if (!mentions(classFile, Library.EXPR)) {
      return Map.of();
    }
    ClassNode host = new ClassNode();
    try {
      new ClassReader(classFile).accept(host, ClassReader.EXPAND_FRAMES);
    } catch (RuntimeException failure) {
      boolean isTooNew = String.valueOf(failure.getMessage()).contains("major version");
      String message =
          isTooNew
              ? failure.getMessage() + "." + NEWER_ASM
              : "this is not a valid class file. Delete it and compile again.";
      problems.add(new Problem(file, Flow.NO_LINE, message));
      return Map.of();
    }
    try {
      return weave(host);
    } catch (MethodTooLargeException failure) {
      problems.add(tooLarge(host, failure));
    } catch (AnalyzerException | RuntimeException failure) {
      String reason = failure.toString().lines().findFirst().orElseThrow();
      problems.add(
          new Problem(
              file,
              Flow.NO_LINE,
              "weaving does not give a valid class (%s).".formatted(reason)
                  + " Weave before any other tool changes the class. If none does, this is a bug"
                  + " in Segno, and flatMap in place of await() gets round it."));
    }
    return Map.of();
  }

  private Map<String, byte[]> weave(ClassNode host) throws AnalyzerException {
    List<Problem> misuses = new ArrayList<>();
    for (MethodNode method : host.methods) {
      misuses.addAll(Misuse.in(host, method));
    }
    problems.addAll(misuses);
    List<MethodNode> awaiting = host.methods.stream().filter(ClassWeaver::awaits).toList();
    if (awaiting.isEmpty() || !misuses.isEmpty()) {
      return Map.of();
    }
    Map<String, byte[]> files = new LinkedHashMap<>();
    for (MethodNode method : awaiting) {
      ClassNode activation = MethodWeaver.weave(host, method, files.size());
      files.put(activation.name.substring(host.name.length()), write(activation));
    }
    files.put("", write(host));
    return files;
  }

  private static boolean awaits(MethodNode method) {
    return Stream.of(method.instructions.toArray()).anyMatch(Library::isAwait);
  }

  /** Checks the structure, the data flow and the frames: all that needs no other class. */
  private static byte[] write(ClassNode node) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    node.accept(writer);
    byte[] bytes = writer.toByteArray();
    new ClassReader(bytes).accept(new CheckClassAdapter(new ClassWriter(0), true), 0);
    return bytes;
  }

  private static Problem tooLarge(ClassNode host, MethodTooLargeException failure) {
    Flow body =
        host.methods.stream()
            .filter(it -> it.name.equals(failure.getMethodName()))
            .filter(it -> it.desc.equals(failure.getDescriptor()))
            .map(Flow::new)
            .findFirst()
            .orElseThrow();
    int first = 0;
    while (first + 1 < body.size() && body.line(first) == Flow.NO_LINE) {
      first++;
    }
    return Problem.in(
        host,
        body.line(first),
        "once woven, method '%s' passes the JVM's limit of 64 KiB. Split it into smaller ones."
            .formatted(failure.getMethodName().replace("$woven", "")));
  }
}

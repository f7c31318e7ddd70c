package dev.segno.weaver;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.util.CheckClassAdapter;

/** Weaves one class file, in memory. */
final class ClassWeaver {
  private static final int VERSION_OFFSET = 6;
  private static final String NEWER_ASM =
      " Compile for an older release, or give the plugin a newer ASM: add org.ow2.asm:asm to its"
          + " <dependencies>.";

  /**
   * What weaving one class gave.
   *
   * @param files the new class files, by what to add to the class's own name. The class itself
   *     comes last, under the empty string. There are none if the class has nothing to weave, is
   *     woven already, or has an error.
   * @param problems errors and warnings, each once, in the order of their lines
   * @param flows the names of the class's durable methods, if there are files
   */
  record Result(Map<String, byte[]> files, List<Problem> problems, List<String> flows) {
    Result(Map<String, byte[]> files, List<Problem> problems) {
      this(files, problems, List.of());
    }

    Result {
      // The compiler copies finally blocks, and their problems with them.
      problems =
          problems.stream().distinct().sorted(Comparator.comparingInt(Problem::line)).toList();
    }

    boolean hasErrors() {
      return problems.stream().anyMatch(Problem::isError);
    }
  }

  private static final Result UNCHANGED = new Result(Map.of(), List.of());

  private ClassWeaver() {}

  static boolean mentions(byte[] classFile, String text) {
    return new String(classFile, StandardCharsets.ISO_8859_1).contains(text);
  }

  /**
   * Weaves a class. It needs no other class, keeps no state, and reports bad input as a problem.
   *
   * @param file names the class in a problem that has no source file, such as a damaged class
   */
  static Result weave(String file, byte[] classFile) {
    if (!mentions(classFile, Library.EXPR) && !mentions(classFile, Library.DIRECT_PACKAGE)) {
      return UNCHANGED;
    }
    ClassNode host = new ClassNode();
    try {
      new ClassReader(classFile).accept(host, ClassReader.EXPAND_FRAMES);
    } catch (RuntimeException failure) {
      // Each release of ASM words this refusal in its own way.
      int version = ByteBuffer.wrap(classFile).getChar(VERSION_OFFSET);
      boolean isTooNew =
          String.valueOf(failure.getMessage()).contains(String.valueOf(version))
              && failure instanceof IllegalArgumentException;
      String message =
          isTooNew
              ? "class file version " + version + " is too new for this weaver." + NEWER_ASM
              : "this is not a valid class file. Delete it and compile again.";
      return refused(Problem.error(file, message));
    }
    try {
      return isWoven(host) ? UNCHANGED : weave(host);
    } catch (MethodTooLargeException failure) {
      return refused(tooLarge(host, failure));
    } catch (AnalyzerException | RuntimeException failure) {
      String reason = failure.toString().lines().findFirst().orElseThrow();
      return refused(
          Problem.error(
              file,
              "weaving does not give a valid class (%s).".formatted(reason)
                  + " Weave before any other tool changes the class. If none does, this is a bug"
                  + " in Segno, and flatMap in place of await() gets round it."));
    }
  }

  private static Result refused(Problem error) {
    return new Result(Map.of(), List.of(error));
  }

  private static boolean isWoven(ClassNode host) {
    return host.name.contains(ActivationClass.INFIX)
        || host.methods.stream().anyMatch(method -> method.desc.contains(ActivationClass.INFIX));
  }

  private static Result weave(ClassNode host) throws AnalyzerException {
    List<Problem> problems = new ArrayList<>();
    for (MethodNode method : host.methods) {
      problems.addAll(Misuse.in(host, method));
      problems.addAll(DroppedPrograms.in(host, method));
      problems.addAll(EagerBodies.in(host, method));
    }
    List<MethodNode> direct = host.methods.stream().filter(it -> needsWeaving(host, it)).toList();
    if (direct.isEmpty() || problems.stream().anyMatch(Problem::isError)) {
      return new Result(Map.of(), problems);
    }
    SerialVersion.pin(host);
    List<MethodNode> untouched = new ArrayList<>(host.methods);
    untouched.removeAll(direct);
    List<ClassNode> activations = new ArrayList<>();
    DirectCalls calls = new DirectCalls(host, direct);
    for (MethodNode method : direct) {
      activations.add(MethodWeaver.weave(host, method, activations.size(), calls, problems));
    }
    calls.addEntries();
    if (problems.stream().anyMatch(Problem::isError)) {
      return new Result(Map.of(), problems);
    }
    List<ClassNode> durable = activations.stream().filter(it -> !it.interfaces.isEmpty()).toList();
    if (!durable.isEmpty()) {
      host.methods.add(DurableMethods.index(durable));
    }
    Map<String, byte[]> files = new LinkedHashMap<>();
    for (ClassNode activation : activations) {
      files.put(activation.name.substring(host.name.length()), write(activation, List.of()));
    }
    files.put("", write(host, untouched));
    List<String> flows =
        direct.stream().flatMap(it -> Annotations.durableName(it).stream()).toList();
    return new Result(files, problems, flows);
  }

  static boolean needsWeaving(ClassNode host, MethodNode method) {
    return Stream.of(method.instructions.toArray()).anyMatch(Library::isAwait)
        || Annotations.askToWeave(host, method);
  }

  /**
   * Checks the code that weaving wrote, as far as that needs no other class. The rest is not
   * checked, because ASM refuses some type annotations that javac writes and the JVM accepts.
   */
  private static byte[] write(ClassNode node, List<MethodNode> untouched) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    node.accept(writer);
    byte[] bytes = writer.toByteArray();

    ClassNode written = new ClassNode();
    new ClassReader(bytes).accept(written, ClassReader.SKIP_DEBUG);
    ClassVisitor checker = new CheckClassAdapter(new ClassWriter(0), true);
    checker.visit(written.version, written.access, written.name, null, written.superName, null);
    for (int i = 0; i < written.methods.size(); i++) {
      if (!untouched.contains(node.methods.get(i))) {
        MethodNode method = written.methods.get(i);
        method.visibleTypeAnnotations = null;
        method.invisibleTypeAnnotations = null;
        method.accept(checker);
      }
    }
    return bytes;
  }

  private static Problem tooLarge(ClassNode host, MethodTooLargeException failure) {
    int line =
        host.methods.stream()
            .filter(it -> it.name.equals(failure.getMethodName()))
            .filter(it -> it.desc.equals(failure.getDescriptor()))
            .map(it -> new Flow(it).firstLine())
            .findFirst()
            .orElse(Flow.NO_LINE);
    return Problem.error(
        host,
        line,
        "once woven, method '%s' passes the JVM's limit of 64 KiB. Split it into smaller ones."
            .formatted(failure.getMethodName().replace(WovenBody.SUFFIX, "")));
  }
}

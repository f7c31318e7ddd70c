package dev.segno.weaver;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/** Finds what cannot be woven, and what would compile but silently do the wrong thing. */
final class Misuse {
  private static final Pattern FLOW_NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]*");

  private final ClassNode owner;
  private final MethodNode method;
  private final Flow flow;
  private final List<Problem> problems;

  private Misuse(ClassNode owner, MethodNode method, List<Problem> problems) {
    this.owner = owner;
    this.method = method;
    this.flow = new Flow(method);
    this.problems = problems;
  }

  static List<Problem> in(ClassNode owner, MethodNode method) throws AnalyzerException {
    List<Problem> problems = new ArrayList<>();
    new Misuse(owner, method, problems).check();
    return problems;
  }

  private void check() throws AnalyzerException {
    for (int number = 0; number < flow.size(); number++) {
      if (flow.at(number) instanceof InvokeDynamicInsnNode call
          && handles(call).anyMatch(to -> Library.isAwait(to.getOwner(), to.getName()))) {
        report(
            number,
            "await cannot be a method reference. Call await() in a plain loop,"
                + " or use Expr.traverse.");
      }
    }
    if (!Library.returnsExpr(method.desc)) {
      flow.awaits().forEach(await -> report(await, whyIneligible()));
      if (Annotations.isAnnotated(method) && flow.awaits().isEmpty()) {
        reportMethod(
            "method '%s' is marked @Direct or @Durable, but does not return Expr."
                    .formatted(method.name)
                + " Make it return an Expr, or remove the annotation.");
      }
      return;
    }
    if (ClassWeaver.needsWeaving(owner, method)) {
      checkMonitors();
      Annotations.durableName(method).ifPresent(this::checkDurable);
    } else if (Annotations.isAnnotated(method) && flow.size() == 0) {
      reportMethod(
          "method '%s' has no body to weave, and @Direct and @Durable are not inherited."
                  .formatted(method.name)
              + " Put the annotation on each method that implements it.");
    } else {
      problems.addAll(UnwovenPrograms.in(owner, method));
    }
  }

  private void checkDurable(String name) {
    if (!FLOW_NAME.matcher(name).matches()) {
      reportMethod(
          "'%s' cannot name a durable method. Begin with a letter or a digit, and use only those,"
                  .formatted(name)
              + " '.', '_' and '-'.");
    }
    if (owner.methods.stream()
        .takeWhile(other -> !other.equals(method))
        .anyMatch(other -> Annotations.durableName(other).equals(Optional.of(name)))) {
      reportMethod("another durable method is named '%s'. Rename one.".formatted(name));
    }
    if (flow.firstLine() == Flow.NO_LINE
        || (method.maxLocals > 0 && !Handlers.hasVariableTables(owner))) {
      reportMethod(
          "a stored flow holds the locals of durable method '%s' by name, but this class has no"
                  .formatted(method.name)
              + " table of them. Compile with -g.");
    }
  }

  private String whyIneligible() {
    if (method.name.startsWith("<")) {
      return "await() cannot be used in a constructor or an initializer."
          + " Move it to a static method that returns Expr.";
    }
    String type = Type.getReturnType(method.desc).getClassName();
    if (method.name.startsWith("lambda$")) {
      return "await() is in a lambda that returns %s, not Expr.".formatted(type)
          + " Use a plain loop, or pass the lambda to a method that takes an Expr from it,"
          + " such as Expr.forEach or traverse, or a generator's each or mapConcurrent. In a"
          + " callback of other code, await before it, or start a program with run() or runAsync().";
    }
    return "await() is in method '%s', which returns %s, not Expr.".formatted(method.name, type)
        + " Make it return an Expr, or call run() to start a program here.";
  }

  private void checkMonitors() {
    boolean isSynchronized = (method.access & Opcodes.ACC_SYNCHRONIZED) != 0;
    if (isSynchronized && flow.awaits().isEmpty()) {
      reportMethod(
          "method '%s' cannot be both woven and synchronized, since its body runs after the call"
                  .formatted(method.name)
              + " has returned. Put a synchronized block inside it.");
    }
    for (int await : flow.awaits()) {
      if (isSynchronized
          || flow.covering(await).stream().anyMatch(entry -> Handlers.isMonitor(entry, flow))) {
        report(
            await,
            "await() cannot be used under synchronized, since the program may go on in another"
                + " thread. Move it out of the lock, or use dev.segno.fiber.Mutex.");
      }
    }
  }

  private static Stream<Handle> handles(InvokeDynamicInsnNode call) {
    return Stream.of(call.bsmArgs).filter(Handle.class::isInstance).map(Handle.class::cast);
  }

  private void reportMethod(String message) {
    problems.add(Problem.error(owner, flow.firstLine(), message));
  }

  private void report(int number, String message) {
    problems.add(Problem.error(owner, flow.line(number), message));
  }
}

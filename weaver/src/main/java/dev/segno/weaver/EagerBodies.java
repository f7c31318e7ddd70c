package dev.segno.weaver;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Warns of {@code timeout(limit, Expr.of(work()))} and its like. Java computes the argument first,
 * so the work has ended before the timeout, lock or retry begins.
 */
final class EagerBodies {
  private static final Set<String> GUARDS =
      Set.of(
          "dev/segno/fiber/Fiber.timeout",
          "dev/segno/fiber/Fiber.uncancellable",
          "dev/segno/fiber/Mutex.withLock",
          "dev/segno/fiber/Semaphore.withPermit",
          "dev/segno/fiber/Retry.apply");
  private static final String MESSAGE =
      "Java evaluates arguments first, so the argument of this Expr.of is computed before %s"
          + " begins. Use Expr.call(() -> ...), or Expr.defer(() -> ...) if it has an await().";

  private EagerBodies() {}

  static List<Problem> in(ClassNode owner, MethodNode method) {
    Flow flow = new Flow(method);
    List<Problem> warnings = new ArrayList<>();
    for (int number = 2; number < flow.size(); number++) {
      if (flow.at(number) instanceof MethodInsnNode guard
          && GUARDS.contains(guard.owner + "." + guard.name)
          && Library.buildsPlainValue(flow.at(number - 1))
          && Library.calls(flow.at(number - 1), "of")
          && isComputed(flow, number - 2)) {
        warnings.add(Problem.warning(owner, flow.line(number), MESSAGE.formatted(guard.name)));
      }
    }
    return warnings;
  }

  /** Whether a value comes from more than a constant or a local, boxing and casts aside. */
  private static boolean isComputed(Flow flow, int last) {
    int source = last;
    while (Library.converts(flow.at(source))) {
      source--;
    }
    AbstractInsnNode instruction = flow.at(source);
    return instruction.getOpcode() > Opcodes.ALOAD && instruction.getOpcode() != Opcodes.GETSTATIC;
  }
}

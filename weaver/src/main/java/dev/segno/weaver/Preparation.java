package dev.segno.weaver;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/**
 * Gives a method the meaning of direct style while it is still ordinary code. Afterwards each point
 * where it may suspend is an {@link Await}, and all that is live there can be stored in fields.
 * Nothing here depends on how {@link MethodWeaver} then suspends and resumes.
 */
final class Preparation {
  /** No added code needs more of the stack than this, on top of what it finds there. */
  private static final int ADDED_STACK = 4;

  private static final String GENERATOR_UNDER_MONITOR =
      "under synchronized, this loop runs the generator as a nested program, which sees no outer"
          + " handler and is not closed by a break. Move the loop out of the lock, or use"
          + " dev.segno.fiber.Mutex.";

  private final ClassNode host;
  private final MethodNode method;
  private final boolean isDurable;
  private final List<Problem> problems;
  private final Set<AbstractInsnNode> iteratorStores = new HashSet<>();
  private List<ForEachLoop> loops = List.of();

  private Preparation(ClassNode host, MethodNode method, List<Problem> problems) {
    this.host = host;
    this.method = method;
    this.isDurable = Annotations.durableName(method).isPresent();
    this.problems = problems;
  }

  /**
   * A method that is ready to be woven.
   *
   * @param loops its for-each loops over an {@code Iterable}
   */
  record Prepared(Analysis code, HiddenObjects hidden, List<ForEachLoop> loops) {}

  static Prepared of(ClassNode host, MethodNode method, List<Problem> problems)
      throws AnalyzerException {
    return new Preparation(host, method, problems).prepare();
  }

  private Prepared prepare() throws AnalyzerException {
    method.maxStack += ADDED_STACK;
    ExceptionTable.coverHandlers(method);
    if (isDurable) {
      // This comes first, because the frames that the other passes add must have these types.
      DeclaredTypes.castTo(new Analysis(host, method));
    }
    Analysis written = new Analysis(host, method);
    problems.addAll(Hazards.in(written));
    hideRethrows(written);
    markAwaits(written);
    ProtectedReturns.await(new Analysis(host, method), problems);
    loops = ForEachLoop.in(new Analysis(host, method));
    LoopTurns.mark(host, method, loops);
    rewriteLoops();
    UnfinishedObjects.postpone(host.name, method);
    Analysis code = new Analysis(host, method);
    return new Prepared(code, new HiddenObjects(code, iteratorStores), loops);
  }

  /**
   * The compiler gives the end of a finally block's exceptional copy the line of the closing brace.
   * JaCoCo ignores that code only in the compiler's own shape, and would report the brace as
   * missed. So the code counts for the block's first line too, and of two lines JaCoCo takes the
   * later.
   */
  private void hideRethrows(Analysis code) {
    for (Handlers.Handler handler : code.handlers.all()) {
      int line = code.flow.line(handler.start());
      if (handler.kind() == Handlers.Kind.FINALLY) {
        handler.block().stream()
            .filter(number -> code.handlers.rethrows(handler, number))
            .filter(number -> code.flow.line(number - 1) != code.flow.line(number - 2))
            .mapToObj(number -> code.flow.at(number - 1))
            .forEach(load -> method.instructions.insertBefore(load, new Code().line(line).list));
      }
    }
  }

  /** A declared exception is only for the compiler, and a label only for a durable method. */
  private void markAwaits(Analysis code) throws AnalyzerException {
    Sources sources = isDurable ? new Sources(host.name, method) : null;
    for (int number : code.flow.awaits()) {
      MethodInsnNode call = (MethodInsnNode) code.flow.at(number);
      boolean isLabelled = isDurable && call.desc.startsWith("(Ljava/lang/String;");
      String label = isLabelled ? label(code, number, sources.ofOperand(call, 0)) : null;
      if (!call.desc.startsWith("()")) {
        method.instructions.insertBefore(call, new Code().op(Opcodes.POP).list);
      }
      method.instructions.set(call, new Await(Await.Kind.WRITTEN, label));
    }
  }

  private String label(Analysis code, int await, Set<AbstractInsnNode> argument) {
    if (argument.size() == 1
        && argument.iterator().next() instanceof LdcInsnNode load
        && load.cst instanceof String label
        && label.matches("[^\\p{Cc}#]+")) {
      return label;
    }
    problems.add(
        code.error(
            await,
            "the label of a pause must be a constant, not empty, and without '#' or a control"
                + " character. Write, for example: await(\"second approval\")."));
    return null;
  }

  private void rewriteLoops() {
    Analysis code = new Analysis(host, method);
    for (ForEachLoop loop : loops) {
      int start = code.flow.numberOf(loop.start());
      if (code.handlers.isUnderMonitor(start)) {
        if (loop.start().owner.equals(Library.GENERATOR)) {
          problems.add(code.warning(start, GENERATOR_UNDER_MONITOR));
        }
        continue;
      }
      iteratorStores.add(loop.store());
      if (isDurable && loop.awaitsInBody(code)) {
        method.instructions.set(loop.start(), Library.startDurableLoop());
      } else if (loop.mayBeOverGenerator()) {
        method.instructions.set(loop.start(), Library.startLoop());
      }
      if (loop.mayBeOverGenerator()) {
        iteratorStores.add(GeneratorLoops.rewrite(code, loop));
        code = new Analysis(host, method);
      }
    }
  }
}

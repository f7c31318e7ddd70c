package dev.segno.weaver;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/** Finds the return statements inside a try whose {@code Expr} may be more than a plain value. */
final class ProtectedReturns {
  private static final AbstractInsnNode PARAMETER = new InsnNode(Opcodes.NOP);

  private final MethodNode method;
  private final Flow flow;
  private final Handlers handlers;
  private final Frame<SourceValue>[] frames;

  private ProtectedReturns(ClassNode owner, MethodNode method, Flow flow, Handlers handlers)
      throws AnalyzerException {
    this.method = method;
    this.flow = flow;
    this.handlers = handlers;
    SourceInterpreter sources =
        new SourceInterpreter(Opcodes.ASM9) {
          @Override
          public SourceValue newParameterValue(boolean isInstanceMethod, int local, Type type) {
            return new SourceValue(type.getSize(), PARAMETER);
          }

          // Primitives are never results, and following them through loops is slow.
          @Override
          public SourceValue copyOperation(AbstractInsnNode copy, SourceValue value) {
            return copy.getOpcode() >= Opcodes.ISTORE && copy.getOpcode() < Opcodes.ASTORE
                ? new SourceValue(value.getSize())
                : super.copyOperation(copy, value);
          }
        };
    frames = new Analyzer<>(sources).analyze(owner.name, method);
  }

  /** The instructions that compute such results. */
  static List<Integer> in(ClassNode owner, MethodNode method, Flow flow, Handlers handlers)
      throws AnalyzerException {
    return handlers.all().isEmpty()
        ? List.of()
        : new ProtectedReturns(owner, method, flow, handlers).find();
  }

  private List<Integer> find() {
    List<Integer> found = new ArrayList<>();
    for (int number = 0; number < flow.size(); number++) {
      if (flow.at(number).getOpcode() == Opcodes.ARETURN && frameAt(flow.at(number)) != null) {
        for (AbstractInsnNode result : sourcesOf(flow.at(number))) {
          if (!isPlain(result)) {
            addIfProtected(result, number, found);
          }
        }
      }
    }
    return found;
  }

  private void addIfProtected(AbstractInsnNode result, int returnAt, List<Integer> found) {
    int number = flow.numberOf(result);
    if (handlers.around(number).stream().anyMatch(it -> it.kind() != Handlers.Kind.MONITOR)) {
      found.add(number);
    } else if (result.getOpcode() == Opcodes.ALOAD) {
      // The result waits in a local while a cleanup runs. A return that comes before the cleanup's
      // handler is still within the statement.
      for (AbstractInsnNode store : sourcesOf(result)) {
        if (!store.equals(PARAMETER)
            && handlers.around(flow.numberOf(store)).stream()
                .anyMatch(it -> it.isCleanup() && returnAt < it.start())) {
          found.add(flow.numberOf(store));
        }
      }
    }
  }

  private boolean isPlain(AbstractInsnNode result) {
    Set<AbstractInsnNode> seen = new HashSet<>();
    Deque<AbstractInsnNode> pending = new ArrayDeque<>(List.of(result));
    while (!pending.isEmpty()) {
      AbstractInsnNode source = pending.pop();
      if (onlyPassesOn(source)) {
        sourcesOf(source).stream().filter(seen::add).forEach(pending::push);
      } else if (!Library.buildsPlainValue(source) && source.getOpcode() != Opcodes.ACONST_NULL) {
        return false;
      }
    }
    return true;
  }

  private static boolean onlyPassesOn(AbstractInsnNode instruction) {
    return switch (instruction.getOpcode()) {
      case Opcodes.ALOAD, Opcodes.ASTORE, Opcodes.CHECKCAST, Opcodes.DUP -> true;
      default -> false;
    };
  }

  /** The instructions that may have given this one its operand. */
  private Set<AbstractInsnNode> sourcesOf(AbstractInsnNode instruction) {
    Frame<SourceValue> frame = frameAt(instruction);
    return instruction.getOpcode() == Opcodes.ALOAD
        ? frame.getLocal(((VarInsnNode) instruction).var).insns
        : frame.getStack(frame.getStackSize() - 1).insns;
  }

  private Frame<SourceValue> frameAt(AbstractInsnNode instruction) {
    return frames[method.instructions.indexOf(instruction)];
  }
}

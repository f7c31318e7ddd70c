package dev.segno.weaver;

import java.util.IdentityHashMap;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;
import org.objectweb.asm.tree.analysis.Value;

/** Tells which instructions may have produced an operand, or stored a reference in a local. */
final class Sources {
  /** Stands for the store of a parameter. */
  static final AbstractInsnNode PARAMETER = new InsnNode(Opcodes.NOP);

  private final IdentityHashMap<AbstractInsnNode, Frame<SourceValue>> frames;

  Sources(String owner, MethodNode method) throws AnalyzerException {
    SourceInterpreter sources =
        new SourceInterpreter(Opcodes.ASM9) {
          @Override
          public SourceValue newParameterValue(boolean isInstanceMethod, int local, Type type) {
            return new SourceValue(type.getSize(), PARAMETER);
          }

          // Each instruction in a try block merges all its locals into the handler's, and most
          // of those are the very same values.
          @Override
          public SourceValue merge(SourceValue known, SourceValue more) {
            return known.insns == more.insns && known.size == more.size
                ? known
                : super.merge(known, more);
          }

          // Following primitives through loops is slow, and no pass asks for them.
          @Override
          public SourceValue copyOperation(AbstractInsnNode copy, SourceValue value) {
            return copy.getOpcode() >= Opcodes.ISTORE && copy.getOpcode() < Opcodes.ASTORE
                ? new SourceValue(value.getSize())
                : super.copyOperation(copy, value);
          }
        };
    frames = framesOf(new Analyzer<>(sources), owner, method);
  }

  /** Runs an analyzer, and gives the frame before each instruction that can be reached. */
  static <V extends Value> IdentityHashMap<AbstractInsnNode, Frame<V>> framesOf(
      Analyzer<V> analyzer, String owner, MethodNode method) throws AnalyzerException {
    Frame<V>[] all = analyzer.analyze(owner, method);
    IdentityHashMap<AbstractInsnNode, Frame<V>> frames = new IdentityHashMap<>();
    for (int i = 0; i < all.length; i++) {
      frames.put(method.instructions.get(i), all[i]);
    }
    return frames;
  }

  /** The sources of the operand that lies {@code depth} values below the top of the stack. */
  Set<AbstractInsnNode> ofOperand(AbstractInsnNode instruction, int depth) {
    Frame<SourceValue> frame = frames.get(instruction);
    return frame == null ? Set.of() : frame.getStack(frame.getStackSize() - 1 - depth).insns;
  }

  /** The sources of a call's receiver, seen through a cast. A static call has none. */
  Set<AbstractInsnNode> ofReceiver(MethodInsnNode call) {
    if (call.getOpcode() == Opcodes.INVOKESTATIC) {
      return Set.of();
    }
    return beforeCast(ofOperand(call, Type.getArgumentCount(call.desc)));
  }

  Set<AbstractInsnNode> beforeCast(Set<AbstractInsnNode> sources) {
    return sources.size() == 1 && sources.iterator().next().getOpcode() == Opcodes.CHECKCAST
        ? beforeCast(ofOperand(sources.iterator().next(), 0))
        : sources;
  }

  Set<AbstractInsnNode> ofLocal(AbstractInsnNode instruction, int slot) {
    Frame<SourceValue> frame = frames.get(instruction);
    return frame == null ? Set.of() : frame.getLocal(slot).insns;
  }
}

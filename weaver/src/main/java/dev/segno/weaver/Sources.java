package dev.segno.weaver;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;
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

  private final Flow flow;
  private final List<List<Integer>> predecessors = new ArrayList<>();

  /** For the first instruction of each handler, the instructions that may throw to it. */
  private final Map<Integer, List<Integer>> throwers = new HashMap<>();

  Sources(String owner, MethodNode method) throws AnalyzerException {
    SourceValue[] unknown = {null, new SourceValue(1), new SourceValue(2)};
    SourceInterpreter operands =
        new SourceInterpreter(Opcodes.ASM9) {
          // Following every local through loops and handlers is slow, so ofLocal searches instead.
          @Override
          public SourceValue copyOperation(AbstractInsnNode copy, SourceValue value) {
            return isStore(copy) ? unknown[value.getSize()] : super.copyOperation(copy, value);
          }

          @Override
          public SourceValue newValue(Type type) {
            return Type.VOID_TYPE.equals(type) ? null : unknown[type == null ? 1 : type.getSize()];
          }

          @Override
          public SourceValue unaryOperation(AbstractInsnNode operation, SourceValue value) {
            boolean setsLocal = operation.getOpcode() == Opcodes.IINC;
            return setsLocal ? unknown[1] : super.unaryOperation(operation, value);
          }

          @Override
          public SourceValue merge(SourceValue known, SourceValue more) {
            if (known.size != more.size) {
              return unknown[1];
            }
            return known.insns == more.insns ? known : super.merge(known, more);
          }
        };
    frames = framesOf(new Analyzer<>(operands), owner, method);
    flow = new Flow(method);
    IntStream.range(0, flow.size()).forEach(number -> predecessors.add(new ArrayList<>()));
    IntStream.range(0, flow.size())
        .filter(number -> frames.get(flow.at(number)) != null)
        .forEach(this::addEdgesFrom);
  }

  private void addEdgesFrom(int number) {
    flow.successorsOf(number).forEach(next -> predecessors.get(next).add(number));
    for (TryCatchBlockNode entry : flow.covering(number)) {
      throwers
          .computeIfAbsent(flow.numberOf(entry.handler), first -> new ArrayList<>())
          .add(number);
    }
  }

  static boolean isStore(AbstractInsnNode instruction) {
    return instruction.getOpcode() >= Opcodes.ISTORE && instruction.getOpcode() <= Opcodes.ASTORE;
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

  /** The stores whose value a local may have just before an instruction. */
  Set<AbstractInsnNode> ofLocal(AbstractInsnNode instruction, int slot) {
    Set<AbstractInsnNode> stores = new HashSet<>();
    BitSet visited = new BitSet();
    Deque<Integer> pending = new ArrayDeque<>(List.of(flow.numberOf(instruction)));
    IntPredicate sets =
        at -> flow.at(at) instanceof VarInsnNode store && isStore(store) && store.var == slot;
    while (!pending.isEmpty()) {
      int number = pending.pop();
      if (visited.get(number)) {
        continue;
      }
      visited.set(number);
      if (number == 0) {
        stores.add(PARAMETER);
      }
      for (int before : predecessors.get(number)) {
        if (sets.test(before)) {
          stores.add(flow.at(before));
        } else {
          pending.push(before);
        }
      }
      // An instruction may throw before or after it has had its effect.
      for (int thrower : throwers.getOrDefault(number, List.of())) {
        pending.push(thrower);
        if (sets.test(thrower)) {
          stores.add(flow.at(thrower));
        }
      }
    }
    return stores;
  }
}

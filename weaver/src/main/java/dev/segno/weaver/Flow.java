package dev.segno.weaver;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * The control-flow graph of a method, with its live locals. Instructions are numbered as they stood
 * when this was made, and a label has the number of the instruction after it.
 */
final class Flow {
  static final int NO_LINE = -1;

  final Probes probes;

  private final List<AbstractInsnNode> instructions = new ArrayList<>();
  private final List<Integer> lines = new ArrayList<>();
  private final IdentityHashMap<AbstractInsnNode, Integer> numbers = new IdentityHashMap<>();
  private final List<List<Integer>> successors = new ArrayList<>();
  private final List<List<TryCatchBlockNode>> covering = new ArrayList<>();
  private final List<BitSet> live = new ArrayList<>();

  Flow(MethodNode method) {
    probes = new Probes(method);
    int line = NO_LINE;
    for (AbstractInsnNode node : method.instructions) {
      numbers.put(node, instructions.size());
      if (node instanceof LineNumberNode entry) {
        line = entry.line;
      } else if (node.getOpcode() >= 0 && !probes.contains(node)) {
        instructions.add(node);
        lines.add(line);
      }
    }
    for (int i = 0; i < size(); i++) {
      List<Integer> next = new ArrayList<>();
      targets(at(i)).forEach(target -> next.add(numberOf(target)));
      if (fallsThrough(at(i))) {
        next.add(i + 1);
      }
      successors.add(next);
      covering.add(new ArrayList<>());
      live.add(new BitSet());
    }
    for (TryCatchBlockNode entry : method.tryCatchBlocks) {
      for (int i = numberOf(entry.start); i < numberOf(entry.end); i++) {
        covering.get(i).add(entry);
      }
    }
    findLiveLocals();
  }

  int size() {
    return instructions.size();
  }

  AbstractInsnNode at(int number) {
    return instructions.get(number);
  }

  int numberOf(AbstractInsnNode node) {
    return numbers.get(node);
  }

  int line(int number) {
    return lines.get(number);
  }

  int firstLine() {
    return lines.stream().filter(line -> line != NO_LINE).findFirst().orElse(NO_LINE);
  }

  /** Where control can go from an instruction, other than by an exception. */
  List<Integer> successorsOf(int number) {
    return successors.get(number);
  }

  List<Integer> awaits() {
    return IntStream.range(0, size()).filter(i -> Library.isAwait(at(i))).boxed().toList();
  }

  /** The entries of the exception table that cover an instruction, innermost first. */
  List<TryCatchBlockNode> covering(int number) {
    return covering.get(number);
  }

  /** Whether the local in {@code slot} may still be read, from just before this instruction. */
  boolean isLive(int number, int slot) {
    return live.get(number).get(slot);
  }

  boolean isCovered(int number, LabelNode handler) {
    return covering(number).stream().anyMatch(entry -> entry.handler.equals(handler));
  }

  /** Whether control leaves the range of a handler straight after this instruction. */
  boolean endsRange(int number, LabelNode handler) {
    return !isCovered(number + 1, handler) || !isCovered(afterJumps(number + 1), handler);
  }

  /** The instruction itself, or else the one that its chain of plain jumps leads to. */
  int afterJumps(int number) {
    int at = number;
    for (int jumps = 0; jumps < size() && at(at).getOpcode() == Opcodes.GOTO; jumps++) {
      at = successors.get(at).get(0);
    }
    return at;
  }

  /**
   * The block of the source that begins at {@code first}: what can be reached only through there,
   * without leaving any of the {@code enclosing} entries' handlers or the block's scope.
   */
  BitSet block(int first, List<TryCatchBlockNode> enclosing, IntPredicate isInScope) {
    BitSet otherwise = reach(0, number -> number != first);
    return reach(
        first,
        number ->
            !otherwise.get(number)
                && isInScope.test(number)
                && enclosing.stream().allMatch(entry -> isCovered(number, entry.handler)));
  }

  static List<LabelNode> targets(AbstractInsnNode instruction) {
    List<LabelNode> targets = new ArrayList<>();
    if (instruction instanceof JumpInsnNode jump) {
      targets.add(jump.label);
    } else if (instruction instanceof TableSwitchInsnNode table) {
      targets.addAll(table.labels);
      targets.add(table.dflt);
    } else if (instruction instanceof LookupSwitchInsnNode lookup) {
      targets.addAll(lookup.labels);
      targets.add(lookup.dflt);
    }
    return targets;
  }

  static boolean fallsThrough(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    // From GOTO to RETURN lie the unconditional jumps, the switches and the returns.
    return (opcode < Opcodes.GOTO || opcode > Opcodes.RETURN) && opcode != Opcodes.ATHROW;
  }

  /** What can be reached from an instruction through {@code allowed} ones, exceptions included. */
  BitSet reach(int from, IntPredicate allowed) {
    BitSet reached = new BitSet();
    Deque<Integer> pending = new ArrayDeque<>(List.of(from));
    while (!pending.isEmpty()) {
      int number = pending.pop();
      if (!reached.get(number) && allowed.test(number)) {
        reached.set(number);
        pending.addAll(successors.get(number));
        covering(number).forEach(entry -> pending.add(numberOf(entry.handler)));
      }
    }
    return reached;
  }

  private void findLiveLocals() {
    boolean changed = true;
    while (changed) {
      changed = false;
      for (int i = size() - 1; i >= 0; i--) {
        BitSet before = liveBefore(i);
        changed |= !before.equals(live.set(i, before));
      }
    }
  }

  private BitSet liveBefore(int number) {
    BitSet slots = new BitSet();
    successors.get(number).forEach(next -> slots.or(live.get(next)));
    if (at(number) instanceof VarInsnNode access) {
      slots.set(access.var, access.getOpcode() < Opcodes.ISTORE);
    } else if (at(number) instanceof IincInsnNode increment) {
      slots.set(increment.var);
    }
    covering(number).forEach(entry -> slots.or(live.get(numberOf(entry.handler))));
    return slots;
  }
}

package dev.segno.weaver;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;

/** One way for control to go on from an instruction, other than by an exception. */
final class Edge {
  /** The target of a return. */
  static final int OUT = -1;

  final int from;
  final int to;

  private final Analysis code;
  private final AbstractInsnNode source;

  /** Null if control falls through or returns. */
  private final LabelNode label;

  private Edge(Analysis code, int from, int to, LabelNode label) {
    this.code = code;
    this.from = from;
    this.to = to;
    this.source = code.flow.at(from);
    this.label = label;
  }

  static List<Edge> leaving(Analysis code, int number) {
    AbstractInsnNode instruction = code.flow.at(number);
    List<Edge> edges = new ArrayList<>();
    Flow.targets(instruction).stream()
        .distinct()
        .forEach(label -> edges.add(new Edge(code, number, code.flow.numberOf(label), label)));
    if (Flow.fallsThrough(instruction)) {
      edges.add(new Edge(code, number, number + 1, null));
    } else if (instruction.getOpcode() == Opcodes.ARETURN) {
      edges.add(new Edge(code, number, OUT, null));
    }
    return edges;
  }

  boolean fallsThrough() {
    return label == null && to != OUT;
  }

  /**
   * Sends this edge through {@code steps}, which must leave the stack as they find it. The caller
   * places the result where control cannot fall into it; its place decides which handlers cover it.
   */
  InsnList detour(InsnList steps) {
    LabelNode start = new LabelNode();
    Code detour = new Code().add(start, code.states.leaving(source).toFrame());
    detour.list.add(steps);
    return detour.add(redirect(start)).list;
  }

  /** Sends this edge to {@code start}, and gives an instruction that goes where the edge went. */
  AbstractInsnNode redirect(LabelNode start) {
    InsnList instructions = code.method.instructions;
    if (to == OUT) {
      instructions.set(source, new JumpInsnNode(Opcodes.GOTO, start));
      return new InsnNode(Opcodes.ARETURN);
    } else if (label != null) {
      retarget(target -> target.equals(label) ? start : target);
      return new JumpInsnNode(Opcodes.GOTO, label);
    }
    LabelNode back = new LabelNode();
    Code leave = new Code().jump(Opcodes.GOTO, start).add(back);
    if (!hasFrame(source.getNext())) {
      leave.add(code.states.leaving(source).toFrame());
    }
    instructions.insert(source, leave.list);
    return new JumpInsnNode(Opcodes.GOTO, back);
  }

  /** The frame of a label that is jumped to. */
  static FrameNode frameAt(LabelNode target) {
    AbstractInsnNode node = target;
    while (!(node instanceof FrameNode frame)) {
      node = node.getNext();
    }
    return frame;
  }

  /** Whether a frame stands between this node and the next instruction. */
  static boolean hasFrame(AbstractInsnNode first) {
    AbstractInsnNode node = first;
    while (node.getOpcode() < 0 && !(node instanceof FrameNode)) {
      node = node.getNext();
    }
    return node instanceof FrameNode;
  }

  private void retarget(UnaryOperator<LabelNode> change) {
    if (source instanceof JumpInsnNode jump) {
      jump.label = change.apply(jump.label);
    } else if (source instanceof TableSwitchInsnNode table) {
      table.labels.replaceAll(change);
      table.dflt = change.apply(table.dflt);
    } else if (source instanceof LookupSwitchInsnNode lookup) {
      lookup.labels.replaceAll(change);
      lookup.dflt = change.apply(lookup.dflt);
    }
  }

  /**
   * The instruction just before {@code instruction}. If a jump also leads there, this gives the
   * frame that stands in between.
   */
  static AbstractInsnNode onlyPredecessor(AbstractInsnNode instruction) {
    AbstractInsnNode previous = instruction.getPrevious();
    while (previous instanceof LabelNode || previous instanceof LineNumberNode) {
      previous = previous.getPrevious();
    }
    return previous;
  }
}

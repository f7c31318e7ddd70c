package dev.segno.weaver;

import java.util.IdentityHashMap;
import java.util.List;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;

/** The verifier's types around each instruction, derived from the method's own frames. */
final class TypeStates {
  /** The receiver and the parameters. */
  final TypeState initial;

  private final IdentityHashMap<Label, LabelNode> labels = new IdentityHashMap<>();
  private final IdentityHashMap<AbstractInsnNode, TypeState> before = new IdentityHashMap<>();
  private final IdentityHashMap<AbstractInsnNode, TypeState> after = new IdentityHashMap<>();

  TypeStates(String owner, MethodNode method) {
    for (AbstractInsnNode node : method.instructions.toArray()) {
      // An unfinished object's type is the label of its NEW, so each must have one.
      if (node.getOpcode() == Opcodes.NEW && !isLabelled(node)) {
        LabelNode label = new LabelNode();
        method.instructions.insertBefore(node, label);
        labels.put(label.getLabel(), label);
      } else if (node instanceof LabelNode label) {
        labels.put(label.getLabel(), lastAtSamePlace(label));
      }
    }
    // A pass may have added labels at a NEW, and an object must have the same name everywhere.
    for (AbstractInsnNode node : method.instructions) {
      if (node instanceof FrameNode frame) {
        frame.local.replaceAll(TypeStates::withLastLabel);
        frame.stack.replaceAll(TypeStates::withLastLabel);
      }
    }
    AnalyzerAdapter types =
        new AnalyzerAdapter(owner, method.access, method.name, method.desc, null);
    initial = snapshot(types);
    TypeState current = initial;
    for (AbstractInsnNode node : method.instructions) {
      if (node.getOpcode() >= 0) {
        if (current == null) {
          throw new IllegalArgumentException("its stack map frames are missing");
        }
        before.put(node, current);
      }
      node.accept(types);
      if (node.getOpcode() >= 0 || node.getType() == AbstractInsnNode.FRAME) {
        current = types.locals == null ? null : snapshot(types);
        after.put(node, current);
      }
    }
  }

  TypeState before(AbstractInsnNode instruction) {
    return before.get(instruction);
  }

  /** The state in which control leaves an instruction. A return still has its result. */
  TypeState leaving(AbstractInsnNode instruction) {
    return switch (instruction.getOpcode()) {
      case Opcodes.GOTO, Opcodes.ARETURN -> before(instruction);
      case Opcodes.TABLESWITCH, Opcodes.LOOKUPSWITCH -> before(instruction).popped();
      default -> after.get(instruction);
    };
  }

  private TypeState snapshot(AnalyzerAdapter types) {
    return new TypeState(withNodes(types.locals), TypeState.values(withNodes(types.stack)));
  }

  private List<Object> withNodes(List<Object> types) {
    return types.stream().map(type -> type instanceof Label at ? labels.get(at) : type).toList();
  }

  private static Object withLastLabel(Object type) {
    return type instanceof LabelNode label ? lastAtSamePlace(label) : type;
  }

  private static LabelNode lastAtSamePlace(LabelNode first) {
    LabelNode last = first;
    for (AbstractInsnNode node = first;
        node != null && node.getOpcode() < 0;
        node = node.getNext()) {
      last = node instanceof LabelNode label ? label : last;
    }
    return last;
  }

  private static boolean isLabelled(AbstractInsnNode instruction) {
    AbstractInsnNode previous = instruction.getPrevious();
    return previous != null && previous.getOpcode() < 0;
  }
}

package dev.segno.weaver;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Predicate;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The verifier's types just before an instruction, written as in a {@link FrameNode}. The locals
 * have one entry a slot, and the stack has one entry a value.
 */
record TypeState(List<Object> locals, List<Object> stack) {
  /** The states before the {@code wanted} instructions, derived from the method's own frames. */
  static IdentityHashMap<AbstractInsnNode, TypeState> before(
      Predicate<AbstractInsnNode> wanted, String owner, MethodNode method) {
    IdentityHashMap<Label, LabelNode> labels = new IdentityHashMap<>();
    for (AbstractInsnNode node : method.instructions.toArray()) {
      // An unfinished object's type is the label of its NEW, so each must have one.
      if (node.getOpcode() == Opcodes.NEW && !isLabelled(node)) {
        LabelNode label = new LabelNode();
        method.instructions.insertBefore(node, label);
        labels.put(label.getLabel(), label);
      } else if (node instanceof LabelNode label) {
        labels.put(label.getLabel(), label);
      }
    }
    AnalyzerAdapter types =
        new AnalyzerAdapter(owner, method.access, method.name, method.desc, null);
    IdentityHashMap<AbstractInsnNode, TypeState> states = new IdentityHashMap<>();
    for (AbstractInsnNode node : method.instructions) {
      if (node.getOpcode() >= 0 && wanted.test(node)) {
        if (types.locals == null) {
          throw new IllegalArgumentException("its stack map frames are missing");
        }
        states.put(
            node,
            new TypeState(withNodes(types.locals, labels), values(withNodes(types.stack, labels))));
      }
      node.accept(types);
    }
    return states;
  }

  static TypeState of(FrameNode frame) {
    List<Object> slots = new ArrayList<>();
    for (Object type : frame.local) {
      slots.add(type);
      if (isWide(type)) {
        slots.add(Opcodes.TOP);
      }
    }
    return new TypeState(slots, frame.stack);
  }

  /** The type that holds a value of this verifier's type. */
  static Type typeOf(Object type) {
    if (type instanceof String name) {
      return Type.getObjectType(name);
    } else if (type.equals(Opcodes.INTEGER)) {
      return Type.INT_TYPE;
    } else if (type.equals(Opcodes.LONG)) {
      return Type.LONG_TYPE;
    } else if (type.equals(Opcodes.FLOAT)) {
      return Type.FLOAT_TYPE;
    } else if (type.equals(Opcodes.DOUBLE)) {
      return Type.DOUBLE_TYPE;
    }
    return Type.getObjectType(Library.OBJECT);
  }

  TypeState withStack(List<Object> values) {
    return new TypeState(locals, values);
  }

  FrameNode toFrame() {
    List<Object> local = values(locals);
    return new FrameNode(
        Opcodes.F_NEW, local.size(), local.toArray(), stack.size(), stack.toArray());
  }

  private static boolean isLabelled(AbstractInsnNode instruction) {
    AbstractInsnNode before = instruction.getPrevious();
    return before != null && before.getOpcode() < 0;
  }

  private static List<Object> withNodes(
      List<Object> types, IdentityHashMap<Label, LabelNode> labels) {
    return types.stream().map(type -> type instanceof Label at ? labels.get(at) : type).toList();
  }

  private static List<Object> values(List<Object> slots) {
    List<Object> values = new ArrayList<>();
    for (int slot = 0; slot < slots.size(); slot += isWide(slots.get(slot)) ? 2 : 1) {
      values.add(slots.get(slot));
    }
    return values;
  }

  private static boolean isWide(Object type) {
    return type.equals(Opcodes.LONG) || type.equals(Opcodes.DOUBLE);
  }
}

package dev.segno.weaver;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Builds a list of instructions. */
final class Code {
  final InsnList list = new InsnList();

  Code add(AbstractInsnNode... instructions) {
    for (AbstractInsnNode instruction : instructions) {
      list.add(instruction);
    }
    return this;
  }

  Code op(int... opcodes) {
    for (int opcode : opcodes) {
      list.add(new InsnNode(opcode));
    }
    return this;
  }

  Code push(int value) {
    if (value >= -1 && value <= 5) {
      return op(Opcodes.ICONST_0 + value);
    }
    if (value == (byte) value) {
      return add(new IntInsnNode(Opcodes.BIPUSH, value));
    }
    return add(
        value == (short) value ? new IntInsnNode(Opcodes.SIPUSH, value) : new LdcInsnNode(value));
  }

  Code pushZero(Type type) {
    return op(
        switch (type.getSort()) {
          case Type.OBJECT, Type.ARRAY -> Opcodes.ACONST_NULL;
          case Type.LONG -> Opcodes.LCONST_0;
          case Type.FLOAT -> Opcodes.FCONST_0;
          case Type.DOUBLE -> Opcodes.DCONST_0;
          default -> Opcodes.ICONST_0;
        });
  }

  Code load(int slot) {
    return add(new VarInsnNode(Opcodes.ALOAD, slot));
  }

  Code load(Type type, int slot) {
    return add(new VarInsnNode(type.getOpcode(Opcodes.ILOAD), slot));
  }

  Code store(int slot) {
    return add(new VarInsnNode(Opcodes.ASTORE, slot));
  }

  Code store(Type type, int slot) {
    return add(new VarInsnNode(type.getOpcode(Opcodes.ISTORE), slot));
  }

  /** Starts a line of the source, if the class has line numbers. */
  Code line(int line) {
    LabelNode start = new LabelNode();
    return line == Flow.NO_LINE ? this : add(start, new LineNumberNode(line, start));
  }

  MethodNode asMethod(int access, String name, String descriptor) {
    MethodNode method = new MethodNode(access, name, descriptor, null, null);
    method.instructions = list;
    return method;
  }

  Code jump(int opcode, LabelNode target) {
    return add(new JumpInsnNode(opcode, target));
  }

  /** Pushes the receiver, if any, and the parameters of a method with this descriptor. */
  Code loadArguments(boolean hasSelf, String descriptor) {
    return hasSelf ? load(0).loadParameters(1, descriptor) : loadParameters(0, descriptor);
  }

  /** Pushes the parameters of this descriptor, which lie in the slots from {@code first}. */
  Code loadParameters(int first, String descriptor) {
    int slot = first;
    for (Type parameter : Type.getArgumentTypes(descriptor)) {
      load(parameter, slot);
      slot += parameter.getSize();
    }
    return this;
  }
}
